#lang racket/base
;; racket driver.rkt LANGUAGE PACK ...
;; A pack is a list of files with commas between them. Its programs become one module, since loading the
;; type checker for a module costs more than checking a program. Each has a scope of its own there.
;; It prints `start` before it runs a program, and one line of JSON after it.
(require json racket/list racket/port racket/string)

(define (forms path) (call-with-input-file path (λ (in) (port->list read in))))
(define (say line) (displayln line) (flush-output))
(define (record out err before) (say (jsexpr->string (hasheq 'out out 'err err 'before before))))

;; The main function of each program, from a module that holds them all.
(define (load-pack language paths)
  (define name (gensym))
  (define (scoped path)
    (define scope (make-syntax-introducer))
    (for/list ([form (append (forms path) '((collect main)))]) (scope (datum->syntax #f form))))
  (eval `(module ,name ,language #:no-optimize
           ,@(forms "imports.rkt")
           (unsafe-require/typed 'collector [collect (-> Any Void)])
           ,@(append-map scoped paths)))
  (eval `(require ',name))
  (eval '(collected)))

(define (run main)
  (define-values (out err before) (values (open-output-string) (open-output-string) #f))
  (define (complain bytes start end . _)
    (set! before (or before (get-output-string out)))
    (write-bytes bytes err start end))
  (say "start")
  (parameterize ([current-output-port out] [current-error-port (make-output-port 'err always-evt complain void)])
    ((eval 'report) main))
  (record (get-output-string out) (get-output-string err) (or before "")))

;; Typed Racket rejects a whole module, so a pack that fails is halved until the culprit is alone.
(define (run-pack language paths)
  (define errors (open-output-string))
  (define loaded
    (with-handlers ([exn:fail:syntax? values])
      (parameterize ([current-error-port errors]) (load-pack language paths))))
  (cond [(list? loaded) (for-each run loaded)]
        [(null? (cdr paths))
         (define message (string-append (get-output-string errors) (exn-message loaded)))
         (say "start")
         (record (if (string-contains? message "Type Checker") "rejected\n" "stuck error\n") message "")]
        [else (define-values (front back) (split-at paths (quotient (length paths) 2)))
              (run-pack language front)
              (run-pack language back)]))

(define arguments (vector->list (current-command-line-arguments)))
(parameterize ([current-namespace (make-base-namespace)])
  (for-each eval (forms "runtime.rkt"))
  (eval '(module collector racket/base
           (provide collect collected)
           (define mains '())
           (define (collect main) (set! mains (cons main mains)))
           (define (collected) (begin0 (reverse mains) (set! mains '())))))
  (eval '(require 'untyped 'collector))
  (for ([pack (cdr arguments)])
    (run-pack (string->symbol (car arguments)) (string-split pack ","))))
