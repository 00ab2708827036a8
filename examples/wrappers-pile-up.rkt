#lang typed/racket
;; Wrappers pile up. Each trip through untyped code wraps the counter twice, once on the way out and once on
;; the way back, and every later call goes through all the layers. The answer is the same under every
;; semantics; compare the steps.
;;
;; expect typescript: value 10 wrappers=0
;; expect thorn: value 10 wrappers=0
;; expect racket: value 10
;; expect transient: value 10 wrappers=0

(module library racket
  (provide pass-through)
  (define (pass-through x) x))

(define-type Counter (Object [tick (-> Integer)]))

(require/typed 'library [pass-through (-> Any Any)])

(define counter%
  (class object%
    (super-new)
    (: count Integer)
    (define count 0)
    (: tick (-> Integer))
    (define/public (tick)
      (set! count (add1 count))
      count)))

(define counter : Counter (new counter%))

(for ([trip (in-range 9)])
  (set! counter (cast (pass-through counter) Counter))
  (send counter tick))

(send counter tick)
