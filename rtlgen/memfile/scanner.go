package memfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A syntax says how a text format splits into tokens.
type syntax struct {
	marks       string    // characters that are tokens by themselves
	comments    []string  // what starts a comment that runs to the end of the line
	blockMarks  [2]string // what opens and closes any other comment
	quotedWords bool      // a token runs on through "...", whatever is inside
}

var cBlock = [2]string{"/*", "*/"}

// The classes of characters.
const (
	plainChar = iota
	spaceChar
	markChar
	quoteChar
	opensComment = 1 << 7 // a flag: the character may start a comment
)

// A scanner splits text into tokens: marks, and the runs of other characters
// between marks, spaces and comments. After an error it reports the end of the file.
type scanner struct {
	syntax
	class    [256]uint8
	in       io.Reader
	store    []byte
	buf      []byte // the unread part of store
	drained  bool
	line     int
	lastByte byte
	maxToken int

	token     []byte // the current token; empty at the end of the file
	tokenLine int
	err       error
}

// scan starts reading the file as text, and moves to its first token.
func (d *decoder) scan(syn syntax) {
	s := &scanner{syntax: syn, in: decodeText(d.in), line: 1, tokenLine: 1}
	s.store = make([]byte, min(bufferSize, 512+min(d.depth, bufferSize)*d.width))
	s.maxToken = 2*d.width + 1024 // a word in binary with underscores, or a record
	for _, c := range []byte(" \t\r\n\v\f\x1a") {
		s.class[c] = spaceChar
	}
	for _, c := range []byte(syn.marks) {
		s.class[c] = markChar
	}
	if syn.quotedWords {
		s.class['"'] = quoteChar
	}
	for _, opener := range append([]string{syn.blockMarks[0]}, syn.comments...) {
		if opener != "" {
			s.class[opener[0]] |= opensComment
		}
	}
	d.scanner = s
	s.next()
}

// decodeText drops a byte-order mark and converts UTF-16, which without a mark
// shows in the zero byte of its first character. All syntax is ASCII, so code
// pages need no conversion.
func decodeText(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	head, _ := in.Peek(3) // an error comes again on the next read
	order := unicode.LittleEndian
	switch {
	case len(head) < 3:
		return in
	case string(head) == "\xef\xbb\xbf":
		_, _ = in.Discard(3) // they are in the buffer
		return in
	case head[0] == 0:
		order = unicode.BigEndian
	case head[1] != 0 && string(head[:2]) != "\xff\xfe" && string(head[:2]) != "\xfe\xff":
		return in
	}
	return transform.NewReader(in, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
}

// more reports whether n bytes are left, and puts them in buf.
func (s *scanner) more(n int) bool {
	return len(s.buf) >= n || s.refill(n)
}

func (s *scanner) refill(n int) bool {
	if s.drained {
		return false
	}
	kept := copy(s.store, s.buf)
	got, err := io.ReadAtLeast(s.in, s.store[kept:], n-kept)
	s.buf = s.store[:kept+got]
	if err != nil {
		s.drained = true
		if !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
			s.fail(err)
		}
	}
	return len(s.buf) >= n
}

func (s *scanner) fail(err error) {
	s.err, s.drained, s.buf, s.token = err, true, nil, nil
}

// ahead reports whether text comes next, in any letter case.
func (s *scanner) ahead(text string) bool {
	return text != "" && s.more(len(text)) && bytes.EqualFold(s.buf[:len(text)], []byte(text))
}

// take consumes one byte of buf, counting LF, CR and CRLF as line ends.
func (s *scanner) take() byte {
	c := s.buf[0]
	if c == '\r' || c == '\n' && s.lastByte != '\r' {
		s.line++
	}
	s.buf, s.lastByte = s.buf[1:], c
	return c
}

// restOfLine consumes the line up to its end, and returns as much of it as a token may hold.
func (s *scanner) restOfLine() string {
	var text []byte
	for s.more(1) && s.buf[0] != '\n' && s.buf[0] != '\r' {
		if c := s.take(); len(text) < s.maxToken {
			text = append(text, c)
		}
	}
	return string(text)
}

// skipComment consumes a comment if one comes next.
func (s *scanner) skipComment() bool {
	for _, opener := range s.comments {
		if s.ahead(opener) {
			s.restOfLine()
			return true
		}
	}
	opener, closer := s.blockMarks[0], s.blockMarks[1]
	if !s.ahead(opener) {
		return false
	}
	start := s.line
	s.buf = s.buf[len(opener):]
	for !s.ahead(closer) {
		if !s.more(1) {
			s.fail(fmt.Errorf("the comment that opens on line %d is never closed", start))
			return true
		}
		s.take()
	}
	s.buf, s.lastByte = s.buf[len(closer):], 0
	return true
}

// next moves to the next token.
func (s *scanner) next() {
	s.token = s.token[:0]
	quoted := false
	for s.more(1) {
		class := s.class[s.buf[0]]
		if class&opensComment != 0 && !quoted && s.skipComment() {
			if len(s.token) > 0 {
				return
			}
			continue
		}
		switch class &^= opensComment; {
		case s.err != nil:
			return
		case class == quoteChar:
			quoted = !quoted
		case class == plainChar || quoted:
		case len(s.token) > 0:
			return
		case class == spaceChar:
			s.take()
			continue
		}
		s.tokenLine = s.line
		s.token = append(s.token, s.take())
		if class == markChar && !quoted {
			return
		}
		s.takePlain()
		if len(s.token) > s.maxToken {
			s.fail(fmt.Errorf("a word is longer than %d characters; is this the right format?", s.maxToken))
		}
	}
}

// takePlain moves the plain characters at the front of buf to the token.
func (s *scanner) takePlain() {
	n := 0
	for n < len(s.buf) && s.class[s.buf[n]] == plainChar {
		n++
	}
	s.token, s.buf = append(s.token, s.buf[:n]...), s.buf[n:]
}

func (s *scanner) atEnd() bool { return len(s.token) == 0 }

// is reports whether the current token is text, in any letter case.
func (s *scanner) is(text string) bool {
	return len(s.token) == len(text) && strings.EqualFold(string(s.token), text)
}

// accept steps over the current token if it is text.
func (s *scanner) accept(text string) bool {
	ok := s.is(text)
	if ok {
		s.next()
	}
	return ok
}

// followedBy reports whether text comes after the current token on its line.
func (s *scanner) followedBy(text string) bool {
	for s.ahead(" ") || s.ahead("\t") {
		s.take()
	}
	return s.ahead(text)
}
