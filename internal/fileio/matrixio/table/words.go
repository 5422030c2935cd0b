package table

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The words that tell what a row or column is. Numbers must bear them out.
var (
	// numbering are names for a count of the lines.
	numbering = regexp.MustCompile(`(?i)^(no|nr|num|number|n[º°]|№|s/n|s\.? ?no|sr\.? no|row( ?(no|number|names?|labels|id))?|line|obs|idx|index|id|#|unnamed: \d+|序号|番号)\.?$`)

	// headings are names for what labels are, which no single strategy would have.
	headings = regexp.MustCompile(`(?i)^(move|action|strateg(y|ie)|choice|option|alternative|decision|plan|player( \w+)?|state|scenario|case|item|` +
		`row|col(umn)?|payoff|game|row ?names?|row labels|var1|key|category|type|group|.+ vs\.? .+|.+ ?/ ?.+|(sum|average|count) of .+|` +
		`zug|aktion|stratégie|e?strategia|estratégia|acci[oó]n|azione|coup|jugada|ход|стратеги[яи]|戦略|策略|方案|전략)s?:?$`)

	// quantities are headings if their numbers are in order, but "bid" is a strategy too.
	quantities = regexp.MustCompile(`(?i)^(year|month|day|period|round|level|price|bid|offer|quantity|qty|demand|order|size|rate)s?:?$|^stock$`)

	// neverHeadings are the usual first strategies, and the first column of a solve's trace.
	neverHeadings = regexp.MustCompile(`(?i)^(up|top|left|north|low|small|high|rock|heads|cooperate|hawk|iteration)$`)

	titleWords    = regexp.MustCompile(`(?i)\b(payoffs?|game|table|matrix|the|of|for)\b`)
	numberedTitle = regexp.MustCompile(`(?i)^(game|table|matrix|vector|example|exercise|problem|question|` +
		`spiel|tabelle|aufgabe|beispiel|jeu|tableau|exercice|juego|tabla|ejercicio|игра|таблица|задача|表) [\d.]+$`)

	// coordinates is the header of a list of entries.
	coordinates = regexp.MustCompile(`(?i)^(i j|row col(umn)?) (v|x|val|value|payoff|data|entry)$`)
)

// family is what the labels of a set share: "plan" for "Plan 2" and "Plan B", and
// "" for "x".
func family(label Cell) string {
	s := strings.ToLower(string(label.Text))
	if stem := strings.TrimRightFunc(s, unicode.IsDigit); stem != s {
		return stem + "0"
	}
	if k := strings.IndexAny(s, " _"); k > 0 {
		return s[:k+1]
	}
	if utf8.RuneCountInString(s) == 1 {
		return ""
	}
	return s
}
