package config

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

func (b *builder) json(root *Node, data []byte) error {
	if len(bytes.TrimSpace(data)) == 0 {
		return nil
	}
	lines := &lineCounter{data: data}
	// Unmarshal reports the true offset of a syntax error; a token stream does not.
	if e, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(json.RawMessage))); ok {
		at := &Node{File: root.File, Line: lines.at(max(int(e.Offset)-1, 0))}
		return at.Errorf("not valid JSON, which allows no comments or trailing commas: %w", e)
	}
	dec := json.NewDecoder(bytes.NewReader(data))
	dec.UseNumber()
	return b.jsonValue(root, dec, lines)
}

func (b *builder) jsonValue(n *Node, dec *json.Decoder, lines *lineCounter) error {
	token, err := dec.Token()
	if err != nil {
		return n.Errorf("not valid JSON: %w", err)
	}
	if n.Key == "" && n.Path != "" {
		n.Line = lines.at(int(dec.InputOffset()))
	}
	switch token {
	case nil:
		return nil
	case json.Delim('{'):
		n.Kind = Map
	case json.Delim('['):
		n.Kind = List
	default:
		return n.setText(fmt.Sprint(token))
	}
	for dec.More() {
		var key json.Token
		if n.Kind == Map {
			if key, err = dec.Token(); err != nil {
				return n.Errorf("not valid JSON: %w", err)
			}
		}
		item, err := b.add(n, fmt.Sprint(key), lines.at(int(dec.InputOffset())))
		if err != nil {
			return err
		}
		if err := b.jsonValue(item, dec, lines); err != nil {
			return err
		}
	}
	_, err = dec.Token()
	return err
}
