#lang typed/racket
(require require-typed-check)
(require/typed/check "votes.rkt"
  [#:struct vote ([name : String] [weight : Integer])]
  [total (-> (Listof vote) (-> Integer Integer) Integer)])
(provide (struct-out vote) total)
