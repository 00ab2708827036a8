#lang typed/racket/base/deep

(require racket/include typed/racket/class)

(include "round-trips.rktl")
