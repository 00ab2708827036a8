#lang racket
;; Marks are kept by typed modules, and entered by an untyped one.

(module numbers typed/racket
  (provide clamp mean largest)

  (: clamp (-> Integer Integer Integer Integer))
  (define (clamp n low high)
    (cond
      [(< n low) low]
      [(> n high) high]
      [else n]))

  (: mean (-> (Vectorof Integer) Integer))
  (define (mean marks)
    (quotient (for/sum : Integer ([mark (in-vector marks)]) mark)
              (vector-length marks)))

  (: largest (-> (Listof Integer) Integer))
  (define (largest marks)
    (if (null? marks)
        0
        (max (car marks) (largest (cdr marks))))))

(module register typed/racket
  (require (submod ".." numbers))
  (provide Course% grade curve apply-all)

  (define Course%
    (class object%
      (super-new)
      (init-field [title : String])
      (field [count : Integer 0])
      (: enrol (-> Integer Void))
      (define/public (enrol n)
        (set! count (+ count n)))
      (: summary (-> String))
      (define/public (summary)
        (format "~a has ~a" title count))))

  (: grade (-> Integer String))
  (define (grade mark)
    (cond
      [(>= mark 70) "A"]
      [(>= mark 50) "B"]
      [else "C"]))

  (: curve (-> Integer Integer))
  (define (curve mark)
    (clamp (+ mark 5) 0 100))

  (: apply-all (-> String (-> Integer Integer) (Listof Integer) Void))
  (define (apply-all heading adjust marks)
    (displayln heading)
    (for ([mark (in-list marks)])
      (let ([adjusted (adjust mark)])
        (printf "~a becomes ~a\n" mark adjusted)))))

(require 'numbers 'register)

(define algebra (new Course% [title "Algebra"]))
(send algebra enrol 12)
(displayln (send algebra summary))

(define marks (list 48 71 0 93))
(printf "best: ~a\n" (grade (largest marks)))
(printf "mean: ~a\n" (mean (vector 48 71 93)))

;; A pupil who was away has no mark.
(define (excuse mark)
  (if (= mark 0)
      "away"
      (curve mark)))

(apply-all "curved" curve marks)
(apply-all "excused" excuse marks)
