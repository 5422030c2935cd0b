package tntp

import (
	"io"

	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/model/traffic"
)

// ReadFlows reads a solution (*_flow.tntp) and returns the flow on each of the
// given links. Under any headings, each row has a link's two nodes, its flow and
// usually its cost. Rows may come in any order, but parallel links keep theirs.
func ReadFlows(r io.Reader, links []traffic.Link) ([]float64, error) {
	unread := map[[2]int][]int{}
	for i, link := range links {
		key := [2]int{link.From, link.To}
		unread[key] = append(unread[key], i)
	}
	f := newFile(r)
	flows := make([]float64, len(links))
	var fields [][]byte
	rows := 0
	for f.next() {
		if first := f.content[0]; rows == 0 && (first < '0' || first > '9') {
			continue
		}
		var closed bool
		if fields, closed = f.row(fields); len(fields) < 3 || len(fields) == 3 && !closed && !f.Ended() {
			return nil, f.Errorf("expected two nodes, a flow and a line end, found %s", text.Quote(f.content))
		}
		from, to, err := f.ends(fields)
		if err != nil {
			return nil, err
		}
		key := [2]int{from, to}
		if len(unread[key]) == 0 {
			return nil, f.Errorf("the network has no link from node %d to node %d that still lacks a flow", from, to)
		}
		if flows[unread[key][0]], err = text.Number(fields[2]); err != nil {
			return nil, f.Errorf("the link's flow: %w", err)
		}
		unread[key] = unread[key][1:]
		rows++
	}
	if err := f.Err(); err != nil {
		return nil, err
	}
	if rows < len(links) {
		return nil, f.Errorf("the file ends after %d of the network's %d links; is it truncated?", rows, len(links))
	}
	return flows, nil
}
