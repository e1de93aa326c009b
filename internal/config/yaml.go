package config

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

func (b *builder) yaml(root *Node, data []byte) error {
	dec := yaml.NewDecoder(bytes.NewReader(data))
	for {
		var doc yaml.Node
		switch err := dec.Decode(&doc); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return yamlError(root.File, data, err)
		case len(doc.Content) == 0 || doc.Content[0].Tag == "!!null":
			continue
		case root.Kind != Null:
			return (&Node{File: root.File, Line: doc.Line}).Errorf("a second document starts here; keep one in a file")
		}
		if err := b.yamlValue(root, doc.Content[0]); err != nil {
			return err
		}
	}
}

var (
	yamlPlace = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	tabIndent = regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`)
)

func yamlError(file string, data []byte, err error) error {
	at, message := &Node{File: file}, err.Error()
	if m := yamlPlace.FindStringSubmatch(message); m != nil {
		at.Line, _ = strconv.Atoi(m[1])
		message = message[len(m[0]):]
	}
	if tab := tabIndent.FindIndex(data); tab != nil {
		at.Line = (&lineCounter{data: data}).at(tab[0])
		message = "the line is indented with a tab; use spaces"
	}
	return at.Errorf("not valid YAML: %s", message)
}

func (b *builder) yamlValue(n *Node, y *yaml.Node) error {
	switch y.Kind {
	case yaml.AliasNode:
		return b.yamlValue(n, y.Alias)
	case yaml.MappingNode:
		n.Kind = Map
		return b.yamlMap(n, y, 0)
	case yaml.SequenceNode:
		n.Kind = List
		for _, item := range y.Content {
			if err := b.yamlItem(n, "", item.Line, item); err != nil {
				return err
			}
		}
		return nil
	}
	if y.Tag == "!!null" && (y.Value == "" || y.Value == "~" || y.Value == "null") {
		return nil
	}
	if n.Column = y.Column; y.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0 {
		n.Column++
	} else if y.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0 {
		n.Column = 0 // the text starts on another line
	}
	return n.setText(y.Value)
}

func (b *builder) yamlItem(parent *Node, key string, line int, y *yaml.Node) error {
	n, err := b.add(parent, key, line)
	if err != nil {
		return err
	}
	return b.yamlValue(n, y)
}

// yamlMap adds the keys of y to n, then those that y merges in with "<<". At a
// depth above 0, y is itself being merged, and yields to the keys that n has.
func (b *builder) yamlMap(n *Node, y *yaml.Node, depth int) error {
	var merged []*yaml.Node
	for i := 0; i+1 < len(y.Content); i += 2 {
		key, value := y.Content[i], y.Content[i+1]
		switch {
		case key.Kind != yaml.ScalarNode:
			return n.Errorf("the key on line %d is not a plain word", key.Line)
		case key.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key.Tag == "!!merge":
			merged = append(merged, value)
		case depth > 0 && n.Get(foldKey(key.Value)) != nil:
			b.nodes += len(n.Items)
		case value.Tag == "!!null" && strings.Contains(key.Value, ":"):
			return n.Errorf("%.40q on line %d needs a space after the colon", key.Value, key.Line)
		default:
			if err := b.yamlItem(n, key.Value, key.Line, value); err != nil {
				return err
			}
		}
	}
	for _, m := range merged {
		if m.Kind == yaml.AliasNode {
			m = m.Alias
		}
		if b.nodes++; depth == maxDepth || b.nodes > maxNodes {
			return n.Errorf("merges exceed the limit of %d levels or %d values", maxDepth, maxNodes)
		}
		if m.Kind != yaml.MappingNode {
			return n.Errorf("\"<<\" needs keys with values to merge")
		}
		if err := b.yamlMap(n, m, depth+1); err != nil {
			return err
		}
	}
	return nil
}
