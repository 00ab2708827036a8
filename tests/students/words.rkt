#lang racket

(define text "the quick brown fox jumps over the lazy dog the end")
(define counts (make-hash))

(for ([word (string-split text)])
  (hash-update! counts word add1 0))

(define words (remove-duplicates (string-split text)))
(for ([word (sort words string<?)] [i (in-naturals 1)] #:when (> (string-length word) 3))
  (printf "~a. ~a: ~a\n" i (string-upcase word) (hash-ref counts word)))
(displayln (hash-ref counts "the"))
(displayln (hash-ref counts "cat" "no cats"))

(define (palindrome? s)
  (define letters (filter char-alphabetic? (string->list (string-downcase s))))
  (equal? letters (reverse letters)))

(displayln (palindrome? "Never odd or even"))
(displayln (string-join (map (λ (w) (substring w 0 1)) words) "-"))
