;; Litmus test 2 as printed in Appendix C of "Gradual Types for Objects Redux", by Benjamin Chung, Paley Li,
;; Francesco Zappa Nardelli and Jan Vitek.
;;
;; expect typescript: value T%
;; expect thorn: stuck subtype-cast
;; expect racket: value T%
;; expect transient: value T%

#lang racket

(module u racket
  (define Tp% (class object%
                (super-new)
                (define/public (t x) (send this s x))))
  (provide Tp%))

(module t typed/racket
  (require/typed (submod ".." u) [Tp% (Class [t (-> Any Any)])])
  (define-type Q (Instance (Class (n (-> Q Q)))))
  (define-type A (Instance (Class (m (-> A A)))))
  (define-type I (Instance (Class (m (-> Q I)))))
  (define-type T (Instance (Class (s (-> I T)))))
  (define T% (class Tp%
               (super-new)
               (: s (-> I T))
               (define/public (s x) this)))
  (define A% (class object%
               (super-new)
               (: m (-> A A))
               (define/public (m x) this)))
  (provide T% A%))

(require 't)
(send (new T%) t (new A%))
