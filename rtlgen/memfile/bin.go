package memfile

import (
	"encoding/binary"
	"errors"
	"io"
)

func writeBin(e *encoder) error {
	size := e.wordBytes()
	return e.each(func(_ int, word []uint64) { e.buf = appendBytes(e.buf, word, size) })
}

func readBin(d *decoder) error {
	size := d.wordBytes()
	buf := make([]byte, size*(min(d.depth, bufferSize/size)+1))
	for {
		n, readErr := io.ReadFull(d.in, buf)
		for at := 0; at+size <= n; at += size {
			if err := d.storeBytes(buf[at : at+size]); err != nil {
				return err
			}
		}
		switch {
		case readErr == nil:
		case !errors.Is(readErr, io.EOF) && !errors.Is(readErr, io.ErrUnexpectedEOF):
			return d.errorf("%w", readErr)
		case n%size != 0:
			return d.errorf("the file ends after %d of the word's %d bytes", n%size, size)
		default:
			return nil
		}
	}
}

// storeBytes stores one word given least significant byte first.
func (d *decoder) storeBytes(b []byte) error {
	for i := range d.word {
		if len(b) >= 8 {
			d.word[i], b = binary.LittleEndian.Uint64(b), b[8:]
			continue
		}
		var limb uint64
		for j, c := range b {
			limb |= uint64(c) << (8 * j & 63)
		}
		d.word[i] = limb
	}
	return d.store()
}

// A byteLoader gathers words from byte-addressed records, which may come in any
// order and split words between them.
type byteLoader struct {
	*decoder
	partial map[int]map[int]byte // by word address, then by place in the word
}

func newByteLoader(d *decoder) *byteLoader {
	return &byteLoader{d, map[int]map[int]byte{}}
}

func (l *byteLoader) load(at int64, data []byte) error {
	size := l.wordBytes()
	for len(data) > 0 {
		if at >= int64(l.depth)*int64(size) {
			return l.errorf("byte address %#x is outside the memory's %d words of %d bytes", at, l.depth, size)
		}
		l.addr = int(at / int64(size))
		place := int(at % int64(size))
		n := min(size-place, len(data))
		if err := l.loadPart(place, data[:n]); err != nil {
			return err
		}
		at, data = at+int64(n), data[n:]
	}
	return nil
}

// loadPart takes some bytes of the word at the current address.
func (l *byteLoader) loadPart(place int, data []byte) error {
	size, part := l.wordBytes(), l.partial[l.addr]
	overlap := l.given.has(l.addr)
	if part == nil {
		if len(data) == size && !overlap {
			return l.storeBytes(data)
		}
		part = map[int]byte{}
		l.partial[l.addr] = part
	}
	before := len(part)
	for i, c := range data {
		part[place+i] = c
	}
	if overlap || len(part) != before+len(data) {
		return l.errorf("records overlap; if their addresses count words, the format is ihex-words")
	}
	if len(part) < size {
		return nil
	}
	delete(l.partial, l.addr)
	whole := make([]byte, size)
	for i, c := range part {
		whole[i] = c
	}
	return l.storeBytes(whole)
}

// finish reports the first word of which only a part was given.
func (l *byteLoader) finish() error {
	if len(l.partial) == 0 {
		return nil
	}
	l.addr = l.depth
	for addr := range l.partial {
		l.addr = min(l.addr, addr)
	}
	return l.errorf("the file gives %d of the word's %d bytes", len(l.partial[l.addr]), l.wordBytes())
}
