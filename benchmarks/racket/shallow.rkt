#lang typed/racket/base/shallow

(require racket/include typed/racket/class)

(include "round-trips.rktl")
