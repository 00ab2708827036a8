#lang typed/racket

(struct circle ([radius : Real]))
(struct rectangle ([width : Real] [height : Real]))
(define-type Shape (U circle rectangle))

(: area (-> Shape Real))
(define (area s)
  (match s
    [(circle r) (* pi r r)]
    [(rectangle w h) (* w h)]))

(: describe (-> Shape String))
(define (describe s)
  (format "~a with area ~a" (if (circle? s) "circle" "rectangle") (real->decimal-string (area s) 2)))

(define shapes : (Listof Shape) (list (circle 1.5) (rectangle 2 3) (rectangle 1/2 3)))
(for-each (lambda ([s : Shape]) (displayln (describe s))) shapes)
(displayln (map area shapes))
(displayln (for/sum : Real ([s shapes]) (area s)))
