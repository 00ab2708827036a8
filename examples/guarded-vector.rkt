#lang racket
;; An untyped module puts a string in a typed vector. With erased types the write succeeds, and the typed
;; sum fails later, far from the mistake. A wrapper stops the write itself, before "stored" is printed.
;;
;; expect typescript: stuck bad-operand
;; expect thorn: stuck subtype-cast
;; expect racket: stuck behavioral-cast
;; expect transient: stuck subtype-cast

(module grades typed/racket
  (provide scores total)

  (: scores (Vectorof Integer))
  (define scores (vector 70 85 90))

  (: total (-> Integer))
  (define (total)
    (for/sum : Integer ([score (in-vector scores)]) score)))

(require 'grades)

(printf "total: ~a\n" (total))
(vector-set! scores 1 "absent")
(displayln "stored")
(total)
