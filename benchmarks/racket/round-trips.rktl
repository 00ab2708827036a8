;; The twin of probes/round_trips.py, which deep.rkt and shallow.rkt include. Its one argument is the number of
;; rounds. It prints the answer, and the CPU seconds of the loop alone.

(define-type Cell (Object [plus (-> Integer Integer)]))

(require/typed "bounce.rkt" [bounce (-> Cell Cell)])

(define cell%
  (class object%
    (super-new)
    (init [first : Integer])
    (define held : Integer first)
    (: plus (-> Integer Integer))
    (define/public (plus n) (+ held n))))

(: run (-> Integer Integer))
(define (run rounds)
  (for/fold ([total : Integer 0]) ([index (in-range rounds)])
    (let ([cell (bounce (new cell% [first index]))])
      (send cell plus total))))

(module+ main
  (let* ([rounds (assert (string->number (vector-ref (current-command-line-arguments) 0)) exact-integer?)]
         [start (current-process-milliseconds)]
         [answer (run rounds)])
    (printf "~a ~a\n" answer (/ (- (current-process-milliseconds) start) 1000.0))))
