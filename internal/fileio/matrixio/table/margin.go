package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad/internal/fileio/matrixio/block"
	"github.com/extragrad/extragrad/internal/fileio/text"
)

// A margin is a kind of row or column that sums up the others, and is no strategy.
type margin struct {
	holds string
	label *regexp.Regexp

	// agrees reports whether x sums up the entries beside it in this way.
	agrees func(x float64, others []float64) bool
}

// marginLabel matches a label in which one of some words starts, as in "Row totals",
// "colSums" or "合計".
func marginLabel(words string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(^|[^a-z]|row|col|column|sub|grand|zeilen|spalten|rij|kolom)(` + words + `)`)
}

// The words are those of the spreadsheets of the larger languages.
const (
	wordEnd  = `(?-i:[^a-z]|$)` // as in "MinOfRow", and not in "summer"
	sumWords = `tota|(tot|sums?|s[ou]mm?[ae]n?|som)` + wordEnd + `|all\b|overall|margin|gesamt|insgesamt|ogółem|razem|celkem|yhteensä|toplam|összes|ukupno|spolu|kokku|sammanlagt|i alt|jumlah|tổng|` +
		`σ|∑|итог|всего|сумм|разом|усього|общо|合计|总计|总和|總和|小计|計|합계|총계|مجموع|إجمالي|סה.?כ|कुल|รวม`
	meanWords = `mean|av(era)?g|mittel|durchschnitt|moyenne|m[eé]dia|promedio|gemiddeld|średni|průměr|ortalama|ø$|средн|平均|평균`
	endWords  = `worst|best|security|guarantee|maximin|minimax|schlechtest|peor|pior|pire|peggior|mejor|melhor|meilleur|miglior|худш|лучш|наи(мень|боль|худ|луч)ш`
)

// exactMargins counts the first margins, with which numbers seldom agree by chance.
const exactMargins = 3

var margins = []margin{
	{"totals", marginLabel(sumWords), func(x float64, others []float64) bool {
		const rounding = 0.01 // A table shows its numbers rounded.
		return math.Abs(floats.Sum(others)-x) <= rounding*floats.Norm(others, 1)
	}},
	{"minima", marginLabel(`m[ií]nim|m[ií]ns?` + wordEnd + `|lowest|least|smallest|мин|最小|最低|최소|` + endWords), func(x float64, others []float64) bool { return shows(x, slices.Min(others)) }},
	{"maxima", marginLabel(`m[aá]xim|m[aá]xs?` + wordEnd + `|massim|highest|greatest|largest|макс|最大|最高|최대|` + endWords), func(x float64, others []float64) bool { return shows(x, slices.Max(others)) }},
	{"means", marginLabel(meanWords), func(x float64, others []float64) bool { return shows(x, floats.Sum(others)/float64(len(others))) }},
	{"weighted means", marginLabel(`expect|erwartung|esp[eé]ra|atteso|ожидан|期待値|期望|weighted|e[m]?v\b|hurwicz|laplace|median`), func(x float64, others []float64) bool {
		return slices.Min(others) <= x && x <= slices.Max(others)
	}},
}

var (
	// certainMargin is a label that no strategy has, whatever its numbers.
	certainMargin = regexp.MustCompile(`(?i)^((row|col|column|grand|sub)[-_. ]*(totals?|sums?|min(imum|ima|s)?|max(imum|ima|s)?|means?|average)|max(imum)? regret)\W*$`)
	likelyMargin  = regexp.MustCompile(`(?i)^(totals?|sum|maximin|minimax|std(ev)?|variance|count|rank|regret)\W*$`)
	probabilities = marginLabel(`prob|weight|mix|wahrsch|prawdopod|kans|вероятн|概率|確率|확률|p$|q$`)
)

// shows reports whether x is an exact value as a table might round it.
func shows(x, exact float64) bool {
	const mostDecimals = 6
	for decimals := range mostDecimals {
		if scale := math.Pow10(decimals); x == math.Round(exact*scale)/scale && x != 0 {
			return true
		}
	}
	return math.Abs(x-exact) <= 1e-6*math.Abs(exact)
}

func namesMargin(label string) bool {
	return certainMargin.MatchString(label) || slices.ContainsFunc(margins, func(m margin) bool { return m.label.MatchString(label) })
}

// lines are the rows of a matrix, or its columns.
type lines struct {
	what   string
	labels []string
	at     func(line, k int) float64

	// plain lists the lines whose label names no margin, and across those that cross them.
	plain, across []int
}

// checkMargins refuses a labelled row or column that sums up the others. It notes one
// that only may, and so any without a margin's label if the user has settled the labels.
func (l *layout) checkMargins(b *block.Block, values []float64) error {
	if b.RowLabels == nil && b.ColumnLabels == nil {
		return nil
	}
	plainRows, plainColumns := plainLines(b.RowLabels, b.Rows), plainLines(b.ColumnLabels, b.Cols)
	rows := lines{"row", b.RowLabels, func(i, j int) float64 { return values[i*b.Cols+j] }, plainRows, plainColumns}
	columns := lines{"column", b.ColumnLabels, func(j, i int) float64 { return values[i*b.Cols+j] }, plainColumns, plainRows}
	for _, l := range []lines{rows, columns} {
		if len(l.labels) < 2 {
			continue
		}
		for line, label := range l.labels {
			if holds := l.holds(line); holds != "" {
				return fmt.Errorf("the %s %s holds %s; delete it, or rename it if it is data", l.what, text.Quote(label), holds)
			}
		}
		if last := len(l.labels) - 1; l.maySumUp(last) {
			b.Notes = append(b.Notes, fmt.Sprintf("the last %s, %s, was read as data; if it holds totals, minima or the like, delete it", l.what, text.Quote(l.labels[last])))
		}
	}
	if what := unnamedMargin(rows, columns, values); what != "" && !l.style.labelsSet {
		return fmt.Errorf("the last %s the totals, minima or maxima of the others; delete it if so, and use %s if it is data", what, labelsFlag(l.rowLabels, l.header != nil))
	}
	return nil
}

// plainLines returns all of n lines if every label names a margin, as "min" and "max" do.
func plainLines(labels []string, n int) (plain []int) {
	const most = 1000 // labels at each end are looked at, since patterns are slow
	for line := range n {
		if labels == nil || line >= most && line < n-most || !namesMargin(labels[line]) {
			plain = append(plain, line)
		}
	}
	if plain == nil {
		return plainLines(nil, n)
	}
	return plain
}

// holds says what a line holds if both its label and its numbers make it a margin.
func (l lines) holds(line int) string {
	label, last := l.labels[line], len(l.labels)-1
	position, isPlain := slices.BinarySearch(l.plain, line)
	if isPlain && line != last && line != 0 {
		return ""
	}
	outer := isPlain || position == 0 || position == len(l.plain)
	for k, m := range margins {
		named := m.label.MatchString(label) || label == "" && line == last && m.holds != "weighted means"
		// "Average" between "low" and "high" is a strategy, but other margins may stand anywhere.
		run := l.sinceMargin(position)
		if named && (outer && l.agree(m, line, l.plain) || (k == 0 || k < exactMargins && len(run) > 1) && l.agree(m, line, run)) {
			return m.holds
		}
	}
	switch {
	case certainMargin.MatchString(label):
		return "totals, minima or the like"
	case outer && probabilities.MatchString(label) && l.isDistribution(line) && !l.isOneOfSet(line):
		return "probabilities"
	}
	return ""
}

// sinceMargin returns the run of plain lines that ends before a position among them.
func (l lines) sinceMargin(position int) []int {
	start := max(position-1, 0)
	for start > 0 && l.plain[start-1] == l.plain[start]-1 {
		start--
	}
	return l.plain[start:position]
}

// maySumUp reports whether a line has the label of a margin or its numbers.
func (l lines) maySumUp(line int) bool {
	agrees := func(m margin) bool { return l.agree(m, line, l.plain) }
	return likelyMargin.MatchString(l.labels[line]) || len(l.plain) > 2 && len(l.across) > 1 && slices.ContainsFunc(margins[:exactMargins], agrees)
}

// agree reports whether a line sums up some others in each of its entries.
func (l lines) agree(m margin, line int, others []int) bool {
	var entries []float64
	for _, k := range l.across {
		entries = entries[:0]
		for _, other := range others {
			if other != line {
				entries = append(entries, l.at(other, k))
			}
		}
		if len(entries) == 0 || !m.agrees(l.at(line, k), entries) {
			return false
		}
	}
	return true
}

// isDistribution leaves out a lone 1 among zeros, which payoffs often are.
func (l lines) isDistribution(line int) bool {
	const rounding = 0.02
	sum := 0.0
	for _, k := range l.across {
		if x := l.at(line, k); x < 0 || x >= 1 {
			return false
		}
		sum += l.at(line, k)
	}
	return math.Abs(sum-1) <= rounding
}
