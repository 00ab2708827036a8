#lang racket/base
;; The untyped side of the boundary.

(provide bounce)

(define (bounce value) value)
