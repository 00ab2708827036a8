#lang typed/racket

(: improve (-> Float Float Float))
(define (improve guess x) (/ (+ guess (/ x guess)) 2.0))

(: my-sqrt (-> Float Float))
(define (my-sqrt x)
  (let loop : Float ([guess : Float 1.0])
    (if (< (abs (- (* guess guess) x)) 1e-9) guess (loop (improve guess x)))))

(: min-max (-> (Listof Integer) (Values Integer Integer)))
(define (min-max lst)
  (for/fold ([low : Integer (car lst)] [high : Integer (car lst)]) ([n (in-list lst)])
    (values (min low n) (max high n))))

(define memo : (HashTable Integer Integer) (make-hash))
(: fib (-> Integer Integer))
(define (fib n)
  (cond [(< n 2) n]
        [(hash-has-key? memo n) (hash-ref memo n)]
        [else (let ([result (+ (fib (- n 1)) (fib (- n 2)))])
                (hash-set! memo n result)
                result)]))

(displayln (my-sqrt 2.0))
(define-values (low high) (min-max '(4 -2 9)))
(printf "~a to ~a\n" low high)
(displayln (build-list 10 fib))
(displayln (fib 80))
