# exactsat runs every time, but the store spares it all work, and it leaves an unchanged file
# untouched. So LaTeX runs only when the text or a number has changed.
EXACTSAT = exactsat
STORE = --store cells.jsonl
GRID = --names paper -q p+4@4,8,12 -q 2p@4,8,12

paper.pdf: paper.tex table.tex values.tex figure.pdf
	pdflatex -interaction=batchmode -halt-on-error paper.tex
	pdflatex -interaction=batchmode -halt-on-error paper.tex

table.tex: FORCE
	$(EXACTSAT) table $(GRID) -r 2q -r inf@B1,B3,B4 --show-q --wide --label tab:s $(STORE) -o $@

values.tex: FORCE
	$(EXACTSAT) table --problems B4 -p 4,12 -q p+4,2p -r inf --round up --format macros $(STORE) -o $@

figure.pdf: FORCE
	$(EXACTSAT) plot --names paper -p 2-12:2 -q 2p --excess --no-convergence --width 229pt $(STORE) -o $@

check: table.tex
	$(EXACTSAT) check table.tex --complete $(STORE)

.PHONY: check FORCE
