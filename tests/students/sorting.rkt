#lang typed/racket

(: insert-sorted (All (A) (-> A (Listof A) (-> A A Boolean) (Listof A))))
(define (insert-sorted x lst before?)
  (cond [(empty? lst) (list x)]
        [(before? x (first lst)) (cons x lst)]
        [else (cons (first lst) (insert-sorted x (rest lst) before?))]))

(: insertion-sort (All (A) (-> (Listof A) (-> A A Boolean) (Listof A))))
(define (insertion-sort lst before?)
  (if (empty? lst) '() (insert-sorted (first lst) (insertion-sort (rest lst) before?) before?)))

(: quicksort (-> (Listof Integer) (Listof Integer)))
(define (quicksort lst)
  (if (null? lst)
      '()
      (let ([pivot (car lst)])
        (append (quicksort (filter (lambda ([x : Integer]) (< x pivot)) (cdr lst)))
                (list pivot)
                (quicksort (filter (lambda ([x : Integer]) (>= x pivot)) (cdr lst)))))))

(: find-first (-> (-> Integer Boolean) (Listof Integer) (Option Integer)))
(define (find-first ok? lst)
  (cond [(null? lst) #f] [(ok? (car lst)) (car lst)] [else (find-first ok? (cdr lst))]))

(displayln (insertion-sort (list "pear" "apple" "fig") string<?))
(displayln (quicksort '(3 6 1 8 2 9 4)))
(define found (find-first even? '(1 3 4)))
(when found (displayln (* 2 found)))
(displayln (or (find-first negative? '(1 2)) 'none))
