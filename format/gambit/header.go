package gambit

import (
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// readHeader reads what both formats begin with, and returns the players' names.
func readHeader(l *lexer, format string, version int) [2]string {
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
	if len(players) != 2 {
		l.failAt(line, "the game has %d players; only games of two players can be solved", len(players))
		return [2]string{}
	}
	return [2]string(players)
}
