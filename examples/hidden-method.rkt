#lang racket
;; Racket blames a module for calling a method that the object has. The library exports its counter at a type without
;; `reset`, and Deep's contract hides what the type lacks. The paper's wrapper keeps every method, and Shallow has no
;; wrapper at all.
;;
;; expect typescript: value 0
;; expect thorn: value 0
;; expect racket: value 0
;; expect transient: value 0
;; expect deep: stuck contract-cast
;; expect shallow: value 0

(module library typed/racket
  (provide counter)
  (define counter%
    (class object%
      (super-new)
      (define/public (next) : Integer 1)
      (define/public (reset) : Integer 0)))
  (define counter : (Object [next (-> Integer)]) (new counter%)))

(require 'library)

(send counter reset)
