#lang racket

(define-struct student (name marks) #:transparent)

(define class-list
  (list (make-student "Alice" '(88 92 79)) (make-student "Bob" '(55 61 70)) (make-student "Chen" '(95 99 91))))

(define (average s)
  (/ (foldl + 0 (student-marks s)) 1.0 (length (student-marks s))))

(define (grade s)
  (let ([avg (average s)])
    (cond [(>= avg 90) 'A] [(>= avg 80) 'B] [else 'F])))

(for ([s (sort class-list > #:key average)])
  (displayln (string-append (~a (student-name s) #:min-width 7) (~r (average s) #:precision 1) " " (symbol->string (grade s)))))

(student-name (argmax average class-list))
(map student-name (filter (lambda (s) (eq? (grade s) 'F)) class-list))
(let-values ([(good bad) (partition (lambda (s) (> (average s) 65)) class-list)])
  (printf "~a passed, ~a failed\n" (length good) (length bad)))
