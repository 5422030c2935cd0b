package game

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

const (
	// A chance node's probabilities may each be off by a unit in the sixth
	// decimal, as older Gambit files are, but only by so much in all.
	probabilitySlack    = 1e-6
	maxProbabilitySlack = 1e-3

	// maxTreePayoff leaves room to subtract payoffs without overflow.
	maxTreePayoff = math.MaxFloat64 / 8
)

// treeWalk checks a Tree and gathers its sequence form, without recursion.
type treeWalk struct {
	tree  Tree
	form  *sequenceForm
	named [2]map[string]int // each player's sets by name
	path  []visit           // from the root to the current node
	nodes int

	positions []position
}

// visit is an inner node on the current path.
type visit struct {
	node *Node
	history
	children int     // the position of the first child
	next     int     // the child to visit next
	first    int     // at a player's node, the sequence of the first action
	total    float64 // at a chance node, the sum of the probabilities
}

func newSequenceForm(t Tree) (*sequenceForm, error) {
	w := treeWalk{tree: t, named: [2]map[string]int{{}, {}}, positions: make([]position, 1)}
	w.form = &sequenceForm{players: [2]treeplex{newTreeplex(), newTreeplex()}}
	err := w.enter(&t.Root, 0, history{chance: 1})
	for err == nil && len(w.path) > 0 {
		v := &w.path[len(w.path)-1]
		if v.next == len(v.node.Children) {
			w.path = w.path[:len(w.path)-1]
			continue
		}
		child, h := &v.node.Children[v.next], v.history
		at := v.children + v.next
		if v.node.Player == 0 {
			w.positions[at].probability = child.Probability / v.total
			h.chance *= w.positions[at].probability
		} else {
			h.last[v.node.Player-1] = v.first + v.next
		}
		v.next++
		err = w.enter(child, at, h)
	}
	if err != nil {
		return nil, fmt.Errorf("game: %s: %w", w.place(), err)
	}
	w.form.banDominated(w.positions)
	return w.form, nil
}

// enter records a node that play reaches with history h, at the given position.
func (w *treeWalk) enter(node *Node, at int, h history) (err error) {
	w.nodes++
	h.payoff += node.Payoff
	v := visit{node: node, history: h, children: len(w.positions)}
	p := &w.positions[at]
	p.first, p.end, p.player = v.children, v.children+len(node.Children), node.Player
	switch {
	case len(w.path) > text.MaxDepth:
		return fmt.Errorf("the tree is more than %d moves deep", text.MaxDepth)
	case p.end > text.MaxDimension:
		return fmt.Errorf("the tree has more than %d nodes", text.MaxDimension)
	case !(math.Abs(h.payoff) <= maxTreePayoff):
		return fmt.Errorf("the payoff is %v; it must be a number no larger in size than %.1e", h.payoff, maxTreePayoff)
	case len(node.Children) == 0:
		p.least, p.most = h.payoff, h.payoff
		if h.chance > 0 {
			w.form.plays = append(w.form.plays, h)
		}
		return nil
	case node.Player == 0:
		v.total, err = totalProbability(node.Children)
	case node.Player == 1 || node.Player == 2:
		v.first, err = w.joinSet(node, p, h)
	default:
		return fmt.Errorf("player %d moves, but only games of two players, 1 and 2, and chance, 0, can be solved", node.Player)
	}
	if err == nil {
		w.path = append(w.path, v)
		w.positions = append(w.positions, make([]position, len(node.Children))...)
	}
	return err
}

func totalProbability(children []Node) (float64, error) {
	var total float64
	for _, child := range children {
		if !(child.Probability >= 0) {
			return 0, fmt.Errorf("chance plays %s with probability %v", text.Quote(child.Action), child.Probability)
		}
		total += child.Probability
	}
	if math.Abs(total-1) > min(probabilitySlack*float64(len(children)), maxProbabilitySlack) {
		return 0, fmt.Errorf("the probabilities of chance's moves add up to %.10g, not 1", total)
	}
	return total, nil
}

// joinSet adds a player's node to its information set, and returns the sequence
// of the set's first action.
func (w *treeWalk) joinSet(node *Node, p *position, h history) (first int, err error) {
	player := node.Player - 1
	plex := &w.form.players[player]
	index, known := w.named[player][node.InfoSet]
	if !known {
		index = len(plex.sets)
		plex.add(cmp.Or(node.InfoSet, "node "+strconv.Itoa(w.nodes)), h.last[player], node.Children)
		if node.InfoSet != "" {
			w.named[player][node.InfoSet] = index
		}
	}
	set := &plex.sets[index]
	if !slices.EqualFunc(set.actions, node.Children, func(action string, child Node) bool { return action == child.Action }) {
		return 0, fmt.Errorf("%s has other actions here than at its first node", w.setName(node))
	}
	if set.parent != h.last[player] {
		return 0, fmt.Errorf("the game has imperfect recall: %s is also reached after other moves or knowledge of that player's own; only games of perfect recall can be solved", w.setName(node))
	}
	p.set = index
	set.entries = append(set.entries, entry{chance: h.chance, opponent: h.last[1-player], children: p.first})
	return set.first, nil
}

func (w *treeWalk) setName(node *Node) string {
	name := fmt.Sprintf("information set %s of player %d", text.Quote(node.InfoSet), node.Player)
	if player := w.tree.Players[node.Player-1]; player != "" {
		name += " (" + text.Quote(player) + ")"
	}
	return name
}

// place describes the current node by the last moves that lead to it.
func (w *treeWalk) place() string {
	const shown = 8
	if len(w.path) == 0 {
		return "at the root"
	}
	var moves []string
	if len(w.path) > shown {
		moves = append(moves, "...")
	}
	for _, v := range w.path[max(len(w.path)-shown, 0):] {
		if action := v.node.Children[v.next-1].Action; action != "" {
			moves = append(moves, text.Quote(action))
		} else {
			moves = append(moves, "move "+strconv.Itoa(v.next))
		}
	}
	return "after " + strings.Join(moves, ", ")
}
