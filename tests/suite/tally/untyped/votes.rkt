#lang racket
(provide (struct-out vote) total)
(struct vote (name weight))

(define (total votes scale)
  (if (null? votes) 0 (+ (scale (vote-weight (car votes))) (total (cdr votes) scale))))
