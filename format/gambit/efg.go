package gambit

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/model/game"
)

// ReadEFG reads a constant-sum game tree of two players. An information set keeps its
// name if that tells it from the player's others. Otherwise its number in the file is
// appended, as in "bet #3", or "#3" for a blank name.
//
// Perfect recall and the chance probabilities are checked by the tree's methods.
func ReadEFG(r io.Reader) (game.Tree, error) {
	g, err := readEFG(r, &constantSum{})
	if err != nil {
		return game.Tree{}, err
	}
	return game.Tree{Players: [2]string(g.Players), Root: g.Root}, nil
}

// ReadExtensiveForm is like ReadEFG for any number of players and any payoffs. Nodes
// with the same outcome share one slice of Payoffs.
func ReadExtensiveForm(r io.Reader) (game.ExtensiveForm, error) { return readEFG(r, nil) }

func readEFG(r io.Reader, sums *constantSum) (g game.ExtensiveForm, err error) {
	p := treeParser{lexer: newLexer(r), sets: map[setKey]*infoSet{}, outcomes: map[int]payoffs{}, sums: sums}
	g.Players = readHeader(p.lexer, "EFG", 2, sums != nil)
	p.players = len(g.Players)
	p.accept(quoted) // a comment
	p.readTree(&g.Root)
	if p.kind != end {
		p.unexpected("the end of the file, as the tree is complete")
	}
	if p.err != nil {
		return game.ExtensiveForm{}, p.err
	}
	nameSets(p.sets)
	return g, nil
}

type treeParser struct {
	*lexer
	players  int
	sets     map[setKey]*infoSet
	outcomes map[int]payoffs

	// sums is nil unless the game must be constant-sum, with a single Payoff at each node.
	sums *constantSum

	// abbreviates says that some node gave an outcome by its number alone.
	abbreviates bool
}

// setKey identifies an information set. Chance is player 0.
type setKey struct{ player, number int }

type infoSet struct {
	name          string
	actions       []string
	probabilities []float64 // for chance
	line          int
	nodes         []*game.Node
}

// shortestNode is the length of t""0, which bounds the nodes that a file can hold.
const shortestNode = 4

// readTree reads the nodes, which come parent first, without recursion.
func (p *treeParser) readTree(root *game.Node) {
	type slot struct {
		node  *game.Node
		above total
		depth int
	}
	for pending := []slot{{node: root}}; len(pending) > 0 && p.err == nil; {
		s := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		line := p.line
		p.readMove(s.node)
		outcome, sum := p.readOutcome(), s.above
		switch {
		case p.sums == nil:
			s.node.Payoffs = outcome
		case outcome != nil:
			s.node.Payoff, sum = outcome[0], sum.plus(outcome)
		}
		if p.sums != nil && len(s.node.Children) == 0 {
			p.sums.add(p.lexer, play{sum, line})
		}
		for i := range slices.Backward(s.node.Children) {
			pending = append(pending, slot{&s.node.Children[i], sum, s.depth + 1})
		}
		if s.depth > text.MaxDepth {
			p.failAt(line, "the tree is more than %d moves deep", text.MaxDepth)
		}
		if len(pending) > len(p.rest)/shortestNode+1 {
			p.failAt(line, "the file is too short for the %d branches that are open here; is it truncated?", len(pending))
		}
	}
}

// readMove reads a node up to its outcome, and gives it a child for each action.
func (p *treeParser) readMove(node *game.Node) {
	const want = "a node (c, p or t)"
	letter := strings.ToLower(string(p.token))
	if letter != "c" && letter != "p" && letter != "t" {
		p.unexpected(want)
	}
	line := p.line
	p.expect(word, want)
	p.expect(quoted, "the node's name in quotes")
	switch letter {
	case "t":
		return
	case "p":
		node.Player = p.count("a player's number")
		if node.Player < 1 || node.Player > p.players {
			p.failAt(line, "there is no player %d: the players are 1 to %d", node.Player, p.players)
		}
	}
	set := p.readSet(node.Player)
	set.nodes = append(set.nodes, node)
	node.Children = make([]game.Node, len(set.actions))
	for i, action := range set.actions {
		node.Children[i].Action = action
	}
	for i, probability := range set.probabilities {
		node.Children[i].Probability = probability
	}
}

// readSet reads an information set, whose description may be left out after the first.
func (p *treeParser) readSet(player int) *infoSet {
	given := &infoSet{line: p.line}
	key := setKey{player, p.count("an information set's number")}
	if p.kind == quoted {
		given.name = p.label("")
	}
	listed := p.accept(openBrace)
	for listed && p.moreNames(len(given.actions)) {
		given.actions = append(given.actions, p.label("an action's name in quotes"))
		if player == 0 {
			given.probabilities = append(given.probabilities, p.number("the action's probability"))
		}
	}
	known, ok := p.sets[key]
	switch {
	case !ok && !listed:
		p.unexpected("the actions of a new information set")
	case listed && len(given.actions) == 0:
		p.failAt(given.line, "information set %d has no actions", key.number)
	case ok && listed && !slices.Equal(given.actions, known.actions):
		p.failAt(given.line, "information set %d has other actions on line %d", key.number, known.line)
	case ok && listed && !slices.Equal(given.probabilities, known.probabilities):
		p.failAt(given.line, "information set %d has other probabilities on line %d", key.number, known.line)
	}
	if !ok {
		p.sets[key] = given
		return given
	}
	if known.name == "" {
		known.name = given.name
	}
	return known
}

// readOutcome reads an outcome, whose payoffs may be left out after the first
// time. Outcome 0 pays nothing.
func (p *treeParser) readOutcome() payoffs {
	line, bare := p.line, p.atBareEnd()
	number := p.count("an outcome's number")
	known, ok := p.outcomes[number]
	p.accept(quoted) // its name
	if p.accept(openBrace) {
		given := readPayoffs(p.lexer, p.players)
		if number == 0 {
			known = make(payoffs, p.players)
		}
		if known != nil && !slices.Equal(given, known) {
			p.failAt(line, "outcome %d pays %v here, but already stands for %v", number, given, known)
		}
		p.outcomes[number] = given
		return given
	}
	switch {
	case number == 0:
	case !ok:
		p.unexpected("the payoffs of outcome " + strconv.Itoa(number))
	case bare && !p.abbreviates:
		p.failAt(line, "the last node looks truncated; if it is whole, end the line")
	default:
		p.abbreviates = true
	}
	return known
}

// nameSets labels the nodes so that each of a player's sets has a name of its own.
func nameSets(sets map[setKey]*infoSet) {
	type label struct {
		player int
		name   string
	}
	uses := map[label]int{}
	for key, set := range sets {
		uses[label{key.player, set.name}]++
	}
	for key, set := range sets {
		name := set.name
		if strings.TrimSpace(name) == "" || uses[label{key.player, name}] > 1 {
			// The longer name may, in turn, be the given name of another set.
			for taken := true; taken; taken = uses[label{key.player, name}] > 0 {
				name = strings.TrimSpace(name + " #" + strconv.Itoa(key.number))
			}
		}
		for _, node := range set.nodes {
			node.InfoSet = name
		}
	}
}
