#lang racket
(require "votes-adapter.rkt")

(define (parse entry)
  (match entry
    [`(for ,(? string? name) ,(? exact-integer? n)) (vote name n)]
    [`(against ,(? string? name) ,(? exact-integer? n)) (vote name (- n))]))

(define votes (map parse (file->value "../base/votes.rktd")))
(random-seed 7)
(time (displayln (for/sum ([_ (in-range 300)]) (total votes (lambda (n) (* n (random 10)))))))
