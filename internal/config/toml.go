package config

import (
	"errors"

	"github.com/pelletier/go-toml/v2/unstable"
)

// A tomlReader builds a tree from TOML's syntax, which alone knows the lines.
type tomlReader struct {
	*builder
	lines  lineCounter
	headed map[*Node]bool // tables that have had their [header]
}

func (b *builder) toml(root *Node, data []byte) error {
	r := &tomlReader{b, lineCounter{data: data}, map[*Node]bool{}}
	var p unstable.Parser
	p.Reset(data)
	root.Kind = Map
	table := root
	for p.NextExpression() {
		var err error
		if e := p.Expression(); e.Kind == unstable.KeyValue {
			err = r.keyValue(table, e)
		} else {
			table, err = r.header(root, e)
		}
		if err != nil {
			return err
		}
	}
	if p.Error() == nil {
		return nil
	}
	at := &Node{File: root.File}
	if e, ok := errors.AsType[*unstable.ParserError](p.Error()); ok {
		// The highlight is a slice of data, so its capacity gives its offset.
		at.Line = r.lines.at(max(cap(data)-cap(e.Highlight), 0))
	}
	return at.Errorf("not valid TOML, in which text and numbers with units need quotes: %w", p.Error())
}

// descend follows a dotted key, making tables on the way, and returns the table
// that holds its last part.
func (r *tomlReader) descend(table *Node, e *unstable.Node) (parent *Node, key string, line int, err error) {
	for it := e.Key(); it.Next(); {
		key, line = string(it.Node().Data), r.lines.at(int(it.Node().Raw.Offset))
		if it.IsLast() {
			break
		}
		next := table.Get(foldKey(key))
		if next != nil && next.Kind == List && len(next.Items) > 0 {
			next = next.Items[len(next.Items)-1]
		}
		if next == nil || next.Kind != Map {
			if next, err = r.add(table, key, line); err != nil {
				return nil, "", 0, err
			}
			next.Kind = Map
		}
		table = next
	}
	return table, key, line, nil
}

// header returns the table that a [table] or [[array]] line opens.
func (r *tomlReader) header(root *Node, e *unstable.Node) (*Node, error) {
	parent, key, line, err := r.descend(root, e)
	if err != nil {
		return nil, err
	}
	kind := Map
	if e.Kind == unstable.ArrayTable {
		kind = List
	}
	n := parent.Get(foldKey(key))
	if n == nil || n.Kind != kind || r.headed[n] {
		if n, err = r.add(parent, key, line); err != nil {
			return nil, err
		}
		n.Kind = kind
	}
	if kind == List {
		if n, err = r.add(n, "", line); err != nil {
			return nil, err
		}
		n.Kind = Map
	}
	r.headed[n] = true
	return n, nil
}

func (r *tomlReader) keyValue(table *Node, e *unstable.Node) error {
	parent, key, line, err := r.descend(table, e)
	if err != nil {
		return err
	}
	return r.item(parent, key, line, e.Value())
}

func (r *tomlReader) item(parent *Node, key string, line int, v *unstable.Node) error {
	n, err := r.add(parent, key, line)
	if err != nil {
		return err
	}
	switch v.Kind {
	case unstable.Array:
		n.Kind = List
		for it := v.Children(); err == nil && it.Next(); {
			line = r.lines.at(max(int(it.Node().Raw.Offset), r.lines.offset))
			err = r.item(n, "", line, it.Node())
		}
	case unstable.InlineTable:
		n.Kind = Map
		for it := v.Children(); err == nil && it.Next(); {
			err = r.keyValue(n, it.Node())
		}
	default:
		err = n.setText(string(v.Data))
	}
	return err
}
