#lang typed/racket/shallow
;; A vector of integers with a string in it. Shallow checks only that it is a vector, so the typed module stores its
;; integer, the untyped one then stores a string, and nobody notices as long as no typed code reads it. Under Deep the
;; store is blamed on the untyped module.
;;
;; expect typescript: value 2
;; expect thorn: stuck subtype-cast
;; expect racket: stuck behavioral-cast
;; expect transient: stuck subtype-cast
;; expect deep: stuck contract-cast
;; expect shallow: value 2

(module untyped racket
  (provide spoil!)
  (define (spoil! v) (vector-set! v 1 "two")))

(require/typed 'untyped [spoil! (-> (Vectorof Integer) Void)])

(define numbers : (Vectorof Integer) (vector 1 2))
(spoil! numbers)
(vector-length numbers)
