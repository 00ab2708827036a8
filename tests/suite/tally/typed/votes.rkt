#lang typed/racket
(provide (struct-out vote) total)
(struct vote ([name : String] [weight : Integer]))

(: total (-> (Listof vote) (-> Integer Integer) Integer))
(define (total votes scale)
  (if (null? votes) 0 (+ (scale (vote-weight (car votes))) (total (cdr votes) scale))))
