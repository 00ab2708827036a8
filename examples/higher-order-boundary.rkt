#lang typed/racket
;; A function's type cannot be checked by looking at the function. Typed Racket lets `make-adder` in, wraps it
;; and each function that it returns, and objects only when one of those gives a string. Thorn's semantics
;; wants the signature itself, and stops at the boundary before anything is printed.
;;
;; expect typescript: value "too big"
;; expect thorn: stuck subtype-cast
;; expect racket: stuck behavioral-cast
;; expect transient: stuck subtype-cast

(module library racket
  (provide make-adder)
  (define (make-adder n)
    (lambda (x)
      (if (> x 100) "too big" (+ x n)))))

(require/typed 'library [make-adder (-> Integer (-> Integer Integer))])

(define add-five (make-adder 5))

(displayln (add-five 1))
(add-five 1000)
