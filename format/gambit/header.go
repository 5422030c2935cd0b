package gambit

import (
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// readHeader reads what both formats begin with, and returns the players' names.
// If two is set, it refuses any other number of them.
func readHeader(l *lexer, format string, version int, two bool) []string {
	line := l.line
	if tag := l.expect(word, "the word "+format); !strings.EqualFold(string(tag), format) {
		l.failAt(line, "the file starts with %s, where a Gambit .%s file has %s", text.Quote(tag), strings.ToLower(format), format)
	}
	if v := l.count("the format's version"); v != version {
		l.failAt(line, "%s version %d is unknown; only version %d can be read", format, v, version)
	}
	l.expect(word, "the letter R or D")
	l.expect(quoted, "the game's title in quotes")
	line = l.line
	players := l.labels("a player's name in quotes")
	switch {
	case len(players) == 0:
		l.failAt(line, "the game has 0 players")
	case two && len(players) != 2:
		l.failAt(line, "the game has %d players; %w", len(players), ErrNotConstantSum)
	}
	return players
}
