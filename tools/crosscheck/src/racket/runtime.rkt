;; The untyped side of the boundary, with the operators on base values and the printing of the outcome.
(module untyped racket/base
  (require racket/class racket/string (only-in racket/contract/combinator exn:fail:contract:blame?))
  (provide dyn? same call operate born! late-ref row-ref row-set! row-push! row-pop! report)

  (define (dyn? _) #t)
  (define (same v) v)
  (define (call receiver method . arguments)
    (if (object? receiver) (apply dynamic-send receiver method arguments) (stop 'missing-method)))

  (struct stuck (kind))
  (define (stop kind) (raise (stuck kind)))

  ;; The class name and the elements of each object, to be found through any number of contracts.
  (struct birth (object name row))
  (define births (make-hasheqv))
  (define (born! object name row)
    (hash-update! births (object=-hash-code object) (λ (others) (cons (birth object name row) others)) '()))
  (define (birth-of object)
    (for/first ([b (hash-ref births (object=-hash-code object))] #:when (object=? (birth-object b) object)) b))

  (define (late-ref cell) (if (null? cell) (stop 'bad-value) (car cell)))
  (define (row-ref row i) (hash-ref row i (λ () (stop (if (exact-integer? i) 'bad-value 'bad-operand)))))
  (define (row-set! row i v) (row-ref row i) (hash-set! row i v))
  (define (row-push! row v) (hash-set! row (hash-count row) v))
  (define (row-pop! row)
    (define i (sub1 (hash-count row)))
    (begin0 (row-ref row i) (hash-remove! row i)))

  (define (show v style [open '()])
    (define-values (yes no nothing start separator end mark) (apply values style))
    (define b (and (object? v) (birth-of v)))
    (define row (and b (birth-row b)))
    (cond [(boolean? v) (if v yes no)]
          [(void? v) nothing]
          [(string? v) (if (null? open) v (string-append mark v mark))]
          [(not b) (number->string v)]
          [(not row) (format "<~a>" (birth-name b))]
          [(hash-empty? row) (string-append (string-trim start #:left? #f) (string-trim end #:right? #f))]
          [(memq b open) (string-append start "..." end)]
          [else (define parts (for/list ([i (hash-count row)]) (show (hash-ref row i) style (cons b open))))
                (string-append start (string-join parts separator) end)]))
  (define plain '("true" "false" "void" "[" ", " "]" "\""))

  (define (operate op . vs)
    (define (all tag?) (or (andmap tag? vs) (stop 'bad-operand)))
    (define (either on-integers on-strings)
      (if (andmap string? vs) (apply on-strings vs) (on-integers)))
    (define (integers f)
      (all exact-integer?)
      (define v (with-handlers ([exn:fail:contract:divide-by-zero? (λ (_) (stop 'bad-value))]) (apply f vs)))
      (when (and (number? v) (not (integer? v))) (stop 'bad-value))
      (when (and (number? v) (> (integer-length v) 63)) (eprintf "beyond KafKa: bad-value\n"))
      v)
    (define (order on-integers on-strings) (either (λ () (integers on-integers)) on-strings))
    (define tag? (case op
                   [(int is_int) exact-integer?]
                   [(bool is_bool not) boolean?]
                   [(void is_void) void?]
                   [else string?]))
    (define (tag v) (findf (λ (tag?) (tag? v)) (list exact-integer? boolean? string?)))
    (case op
      [(+) (order + string-append)]
      [(plus) (integers +)]
      [(concat) (all string?) (apply string-append vs)]
      [(- neg) (integers -)]
      [(*) (integers *)]
      [(/) (integers /)]
      [(quotient) (integers quotient)]
      [(floor_div) (integers (λ (a b) (floor (/ a b))))]
      [(%) (integers remainder)]
      [(modulo) (integers modulo)]
      [(<) (order < string<?)]
      [(<=) (order <= string<=?)]
      [(>) (order > string>?)]
      [(>=) (order >= string>=?)]
      [(int_eq) (integers =)]
      [(== loose_eq)
       (when (and (eq? op 'loose_eq) (andmap tag vs)) (all (tag (car vs))))
       (apply (if (andmap object? vs) object=? equal?) vs)]
      [(not) (all tag?) (not (car vs))]
      [(length) (all tag?) (string-length (car vs))]
      [(is_int is_bool is_string is_void) (tag? (car vs))]
      [(int bool string void) (all tag?) (car vs)]
      [(show) (show (car vs) (cdr vs))]
      [(write) (for ([v vs]) (display (show v plain)))]))

  (define (answer v)
    (define (escape c)
      (if (regexp-match? #px"[\n\r\t\"\\\\]" c)
          (string-trim (format "~s" c) "\"")
          (format "\\u{~x}" (char->integer (string-ref c 0)))))
    (cond [(object? v) (birth-name (birth-of v))]
          [(string? v) (format "\"~a\"" (regexp-replace* #px"\\p{Cc}|[\"\\\\\uFFFD]" v escape))]
          [else (show v plain)]))

  (define (failure e)
    (when (exn? e) (eprintf "~a\n" (exn-message e)))
    (cond [(stuck? e) (stuck-kind e)]
          [(exn:fail:contract:blame? e) 'behavioral-cast]
          [(exn:fail:object? e) 'missing-method]
          [(regexp-match? #rx"^shape-check" (exn-message e)) 'subtype-cast]
          [else 'error]))

  ;; Runs the program in at most 1 GiB, and prints its outcome as the last line.
  (define (report main)
    (define outcome "out-of-fuel")
    (define (run)
      (set! outcome (with-handlers ([(λ (_) #t) (λ (e) (format "stuck ~a" (failure e)))])
                      (format "value ~a" (answer (main))))))
    (port-count-lines! (current-output-port))
    (parameterize ([current-custodian (make-custodian)])
      (custodian-limit-memory (current-custodian) (expt 2 30))
      (thread-wait (thread run)))
    (hash-clear! births)
    (define-values (_line column _position) (port-next-location (current-output-port)))
    (printf "~a~a\n" (if (zero? column) "" "\n") outcome)))
