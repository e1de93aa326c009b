// Package config reads YAML, JSON and TOML documents into tagged structs, with
// errors that name the file, the line and the key.
//
// A scalar stays text until the field that receives it gives it a type, so NO is
// a name and 1e3 a whole number wherever those are wanted. Spellings that can
// mean only one thing are taken: keys are folded to lower case with underscores,
// and "weights.bits" is the key "bits" in the section "weights".
package config

import (
	"errors"
	"fmt"
	"strings"
)

// A Kind is the form of a Node.
type Kind uint8

// The forms of a Node.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

// A Node is one value in a document.
type Node struct {
	Kind  Kind
	Text  string  // of a Scalar
	Items []*Node // of a List or Map, in the order written
	Key   string  // under which a Map holds this node
	Path  string  // from the root, such as "populations[0].size"
	File  string
	Line  int // from 1; 0 if unknown

	// Column is where a YAML scalar's text starts, from 1; 0 if unknown.
	Column int
}

// Get returns the value of a key in a Map, or nil.
func (n *Node) Get(key string) *Node {
	if n == nil || n.Kind != Map {
		return nil
	}
	for _, item := range n.Items {
		if item.Key == key {
			return item
		}
	}
	return nil
}

// Nearest returns the node at path, or else its closest ancestor.
func (n *Node) Nearest(path string) *Node {
	for _, item := range n.Items {
		if rest, ok := strings.CutPrefix(path, item.Path); ok && (rest == "" || rest[0] == '.' || rest[0] == '[') {
			return item.Nearest(path)
		}
	}
	return n
}

// Errorf returns an Error about n.
func (n *Node) Errorf(format string, args ...any) error {
	return &Error{File: n.File, Line: n.Line, Key: n.Path, Err: fmt.Errorf(format, args...)}
}

// Locate gives an Error that has only a key the file and line of that key in
// the document n. Other errors pass unchanged.
func (n *Node) Locate(err error) error {
	e, ok := errors.AsType[*Error](err)
	if !ok || e.File != "" {
		return err
	}
	at := n.Nearest(e.Key)
	return &Error{File: at.File, Line: at.Line, Key: e.Key, Err: e.Err}
}

// An Error is a fault at one place in a document. Any part of the place may be unknown.
type Error struct {
	File         string
	Line, Column int
	Key          string
	Err          error
}

// Errorf returns an Error about a key, for [Node.Locate] to complete.
func Errorf(key, format string, args ...any) error {
	return &Error{Key: key, Err: fmt.Errorf(format, args...)}
}

func (e *Error) Error() string {
	var b strings.Builder
	if e.File != "" {
		b.WriteString(e.File)
		if e.Line > 0 {
			fmt.Fprintf(&b, ":%d", e.Line)
		}
		if e.Line > 0 && e.Column > 0 {
			fmt.Fprintf(&b, ":%d", e.Column)
		}
		b.WriteString(": ")
	}
	if e.Key != "" {
		b.WriteString(e.Key + ": ")
	}
	return b.String() + e.Err.Error()
}

func (e *Error) Unwrap() error { return e.Err }

// Join returns the path of a key below parent.
func Join(parent, key string) string {
	if parent == "" {
		return key
	}
	return parent + "." + key
}
