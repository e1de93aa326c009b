package memfile

import (
	"encoding/binary"
	"fmt"
	"io"
)

// bufferSize is the size of reads and writes.
const bufferSize = 64 << 10

// An encoder carries one memory to one file. Formats append to buf.
type encoder struct {
	shape
	name string
	src  Source
	out  io.Writer
	buf  []byte
}

func (e *encoder) printf(format string, args ...any) {
	e.buf = fmt.Appendf(e.buf, format, args...)
}

func (e *encoder) text(s string) { e.buf = append(e.buf, s...) }

func (e *encoder) flush() error {
	_, err := e.out.Write(e.buf)
	e.buf = e.buf[:0]
	return err
}

// each calls emit for every word in order, and empties the buffer as it fills.
func (e *encoder) each(emit func(addr int, word []uint64)) error {
	word := make([]uint64, e.limbs())
	for addr := range e.depth {
		e.src.Word(addr, word)
		emit(addr, word)
		if len(e.buf) >= bufferSize {
			if err := e.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

// list writes each word as digits between before and after, except that last
// follows the last word.
func (e *encoder) list(digitBits int, before, after, last string) error {
	return e.each(func(addr int, word []uint64) {
		e.text(before)
		e.digits(word, e.width, digitBits)
		if addr < e.depth-1 {
			e.text(after)
		} else {
			e.text(last)
		}
	})
}

// The bits in one digit.
const (
	binDigit = 1
	hexDigit = 4
)

// digits appends the low width bits of word, most significant digit first.
func (e *encoder) digits(word []uint64, width, digitBits int) {
	buf, mask := e.buf, uint64(1)<<digitBits-1
	for bit := (width - 1) &^ (digitBits - 1); bit >= 0; bit -= digitBits {
		buf = append(buf, "0123456789abcdef"[word[bit>>6]>>(bit&63)&mask])
	}
	e.buf = buf
}

// appendBytes appends the low n bytes of word, least significant first.
func appendBytes(dst []byte, word []uint64, n int) []byte {
	end := len(dst) + n
	for _, limb := range word {
		dst = binary.LittleEndian.AppendUint64(dst, limb)
	}
	return dst[:end]
}
