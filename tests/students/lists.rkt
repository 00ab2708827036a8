#lang racket

;; Recursion on lists, by hand and with the library
(define (my-length lst)
  (if (empty? lst) 0 (+ 1 (my-length (rest lst)))))

(define (my-reverse lst)
  (let loop ([lst lst] [acc '()])
    (cond [(null? lst) acc]
          [else (loop (cdr lst) (cons (car lst) acc))])))

(define (flatten-once lsts) (foldr append '() lsts))

(define numbers (list 5 3 8 1 9 2))
(my-length numbers)
(my-reverse numbers)
(map (lambda (x) (* x x)) numbers)
(filter even? numbers)
(apply + numbers)
(apply max numbers)
(sort numbers <)
(flatten-once '((1 2) (3) () (a "b")))
(printf "average: ~a\n" (/ (apply + numbers) (length numbers)))
(displayln (exact->inexact (/ (apply + numbers) (length numbers))))
