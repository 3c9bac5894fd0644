;;; test.el --- Drives `cfdg lsp' from a real Emacs -*- lexical-binding: t -*-

;; Emacs is set up by the lines in the manual.  With Eglot installed and `cfdg' on the PATH, run it
;; from the project's root:
;;   emacs --batch -l editors/emacs/test.el -f ert-run-tests-batch-and-exit

(require 'cl-lib)
(require 'ert)
(package-initialize)
(require 'eglot)

(with-temp-buffer
  (insert-file-contents "docs/editors.md")
  (search-forward "```elisp\n")
  (narrow-to-region (point) (- (search-forward "```") 3))
  (goto-char (point-min))
  (search-forward "~/cfdg/")
  (replace-match (expand-file-name default-directory) t t)
  (eval-buffer))

(defun cfdg-test-go-to (text)
  "Move to the start of the first TEXT."
  (goto-char (point-min))
  (let ((case-fold-search nil)) (search-forward text))
  (goto-char (match-beginning 0)))

(ert-deftest words-have-colours ()
  (with-temp-buffer
    (insert "import my-rule.cfdg\nside = 2 # loop\n/* if\n// */ shape Tree(natural n) {\n"
            "CIRCLE [hue 2*side blend CF::Plus] // case\nloop_count [] }\n")
    (delay-mode-hooks (cfdg-mode))
    (font-lock-ensure)
    (pcase-dolist (`(,text ,face)
                   '(("import" font-lock-keyword-face) ("rule" font-lock-string-face)
                     ("side" font-lock-variable-name-face) ("loop" font-lock-comment-face)
                     ("if" font-lock-comment-face) ("shape" font-lock-keyword-face)
                     ("Tree" font-lock-function-name-face) ("natural" font-lock-type-face)
                     ("CIRCLE" font-lock-type-face) ("hue" font-lock-builtin-face)
                     ("Plus" font-lock-constant-face) ("case" font-lock-comment-face)
                     ("loop_count" nil)))
      (cfdg-test-go-to text)
      (should (equal (list text (get-text-property (point) 'face)) (list text face))))))

(ert-deftest lines-are-indented-by-their-brackets ()
  (with-temp-buffer
    (insert "shape A {\nloop 2 [] { // {\nA []\n}\n    }\n")
    (delay-mode-hooks (cfdg-mode))
    (indent-region (point-min) (point-max))
    (should (equal (buffer-string) "shape A {\n  loop 2 [] { // {\n    A []\n  }\n}\n"))))

(ert-deftest eglot-renames-in-a-file-that-is-not-open ()
  (let* ((folder (make-temp-file "cfdg" t))
         (leaf (expand-file-name "leaf.cfdg" folder))
         (tree (expand-file-name "tree.cfdg" folder))
         (eglot-sync-connect t))
    (let ((coding-system-for-write 'latin-1-dos))
      (write-region "/* é */ shape Leaf { CIRCLE [] }\n" nil leaf))
    (let ((coding-system-for-write 'utf-8))
      (write-region "import leaf.cfdg\nshape Tree { /* 🌳 */ Leaf [] }\n" nil tree))
    (find-file tree)
    ;; Eglot starts after the command that opened the file.
    (run-hooks 'post-command-hook)
    (should (eglot-current-server))
    (cfdg-test-go-to "Leaf")
    (cl-letf (((symbol-function 'y-or-n-p) #'always))
      (eglot-rename "Bud"))
    (should (equal (buffer-string) "import leaf.cfdg\nshape Tree { /* 🌳 */ Bud [] }\n"))
    (with-current-buffer (find-buffer-visiting leaf)
      (should (equal (buffer-string) "/* é */ shape Bud { CIRCLE [] }\n")))
    (eglot-shutdown (eglot-current-server))
    (delete-directory folder t)))
