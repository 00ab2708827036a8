#lang racket/base
;; racket main.rkt FUEL FILE...
;;
;; Runs each file of core text on the model, and prints a line of JSON with the CPU time of the reduction alone.

(require json racket/cmdline racket/file "model.rkt" "parse.rkt")

(module+ main
  (command-line
   #:args (fuel . files)
   (for ([file files])
     (define-values (classes main) (parse (file->string file)))
     (define start (current-process-milliseconds))
     (define-values (outcome steps wrappers) (run classes main (string->number fuel)))
     (define seconds (/ (- (current-process-milliseconds) start) 1000.0))
     (displayln (jsexpr->string (hasheq 'outcome outcome 'steps steps 'wrappers wrappers 'seconds seconds))))))
