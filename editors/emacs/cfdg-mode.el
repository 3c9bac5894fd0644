;;; cfdg-mode.el --- Editing CFDG, the language of Context Free Art -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; SPDX-License-Identifier: MIT OR Apache-2.0

;;; Commentary:

;; Colours, comments and indentation for both versions of CFDG.  All else comes from `cfdg lsp'
;; through Eglot, which does not show the colours that the server has.

;;; Code:

(defvar cfdg-mode-syntax-table
  (let ((table (make-syntax-table)))
    (modify-syntax-entry ?/ ". 124" table)
    (modify-syntax-entry ?* ". 23b" table)
    (modify-syntax-entry ?# "<" table)
    (modify-syntax-entry ?\n ">" table)
    (modify-syntax-entry ?_ "_" table)
    (dolist (operator (string-to-list "+-<>=&|%$\\…±≤≥≠"))
      (modify-syntax-entry operator "." table))
    table)
  "The three kinds of comment, and what is no part of a name.")

(defun cfdg--any-of (words)
  "A pattern for any one of WORDS, which are parted by spaces."
  (regexp-opt (split-string words) 'symbols))

(defconst cfdg--name "[[:alpha:]_][[:alnum:]_]*\\(?:::[[:alnum:]_]+\\)*"
  "A pattern for a name with its namespaces.")

(defconst cfdg-font-lock-keywords
  `(("[[:alnum:]_./\\-]+\\.cfdg\\_>" . font-lock-string-face)
    ("\\_<CF::[[:alnum:]]+\\|π" . font-lock-constant-face)
    (,(cfdg--any-of "startshape shape rule path import include background tile loop finally
                     if else switch case clone let transform trans")
     . font-lock-keyword-face)
    (,(concat (cfdg--any-of "startshape shape rule path") "[ \t]+\\(" cfdg--name "\\)")
     2 font-lock-function-name-face)
    ("\\_<\\(?:number\\|natural\\|adjustment\\|vector[0-9]+\\)\\_>" . font-lock-type-face)
    (,(cfdg--any-of "SQUARE CIRCLE TRIANGLE FILL STROKE MOVETO LINETO ARCTO CURVETO
                     MOVEREL LINEREL ARCREL CURVEREL CLOSEPOLY")
     . font-lock-type-face)
    (,(cfdg--any-of "x y z size s rotate r flip f skew time timescale blend
                     hue h saturation sat brightness b alpha a")
     . font-lock-builtin-face)
    (,(concat "\\_<\\(" cfdg--name "\\)[ \t]*=[^=]") 1 font-lock-variable-name-face))
  "What `cfdg-mode' colours, besides comments and quoted text.")

(defun cfdg-indent-line ()
  "Indent the line by two spaces for each bracket that is open."
  (let* ((state (save-excursion (syntax-ppss (line-beginning-position))))
         (closes (save-excursion (back-to-indentation) (looking-at-p "[]})]")))
         (column (* 2 (max 0 (- (car state) (if closes 1 0))))))
    (cond ((nth 8 state) 'noindent)
          ((<= (current-column) (current-indentation)) (indent-line-to column))
          (t (save-excursion (indent-line-to column))))))

;;;###autoload
(define-derived-mode cfdg-mode prog-mode "CFDG"
  "Major mode for designs in CFDG."
  (setq-local comment-start "// "
              comment-start-skip "\\(?://+\\|#+\\|/\\*+\\)[ \t]*"
              font-lock-defaults '(cfdg-font-lock-keywords)
              indent-line-function #'cfdg-indent-line
              indent-tabs-mode nil))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.cfdg\\'" . cfdg-mode))

(defvar eglot-server-programs)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(cfdg-mode "cfdg" "lsp")))

(provide 'cfdg-mode)
;;; cfdg-mode.el ends here
