#lang typed/racket
(require "votes-adapter.rkt")

(: parse (-> Any vote))
(define (parse entry)
  (match entry
    [`(for ,(? string? name) ,(? exact-integer? n)) (vote name n)]
    [`(against ,(? string? name) ,(? exact-integer? n)) (vote name (- n))]))

(define votes (map parse (assert (file->value "../base/votes.rktd") list?)))
(random-seed 7)
(time (displayln (for/sum : Integer ([_ (in-range 300)]) (total votes (lambda ([n : Integer]) (* n (random 10)))))))
