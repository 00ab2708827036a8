#lang racket

(define (prime? n)
  (and (> n 1)
       (for/and ([d (in-range 2 (add1 (integer-sqrt n)))])
         (not (zero? (remainder n d))))))

(define (factors n [d 2])
  (cond [(= n 1) '()]
        [(zero? (modulo n d)) (cons d (factors (/ n d) d))]
        [else (factors n (+ d 1))]))

(define primes (for/list ([n (in-range 50)] #:when (prime? n)) n))
(displayln primes)
(displayln (factors 360))
(displayln (for*/list ([a (in-range 1 14)] [b (in-range a 14)] #:when (integer? (sqrt (+ (sqr a) (sqr b))))) (list a b)))
(define-values (q r) (quotient/remainder (expt 2 20) 1000))
(printf "~a remainder ~a\n" q r)
(for ([i (in-range 1 16)])
  (display (cond [(zero? (modulo i 15)) "FizzBuzz"] [(zero? (modulo i 3)) "Fizz"] [(zero? (modulo i 5)) "Buzz"] [else i]))
  (display " "))
(newline)
