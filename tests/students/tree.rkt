#lang typed/racket

(struct node ([value : Integer] [left : Tree] [right : Tree]) #:transparent)
(define-type Tree (U node Null))

(: insert (-> Tree Integer Tree))
(define (insert t n)
  (cond
    [(null? t) (node n '() '())]
    [(< n (node-value t)) (node (node-value t) (insert (node-left t) n) (node-right t))]
    [else (node (node-value t) (node-left t) (insert (node-right t) n))]))

(: tree->list (-> Tree (Listof Integer)))
(define (tree->list t)
  (if (null? t)
      '()
      (append (tree->list (node-left t)) (list (node-value t)) (tree->list (node-right t)))))

(: height (-> Tree Integer))
(define (height t)
  (if (node? t) (add1 (max (height (node-left t)) (height (node-right t)))) 0))

(define t (foldl (lambda ([n : Integer] [t : Tree]) (insert t n)) '() '(50 30 70 20 40 60 80 10)))
(displayln (tree->list t))
(printf "height ~a~n" (height t))
(println (insert '() 1))
