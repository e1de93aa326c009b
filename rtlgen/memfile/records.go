package memfile

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
)

// This file holds the formats whose lines are checksummed records of bytes:
// Intel HEX and Motorola S-records.

const (
	recordBytes  = 16      // data in a byte-addressed record; divides 64 KiB, so none straddles a base
	addressSpace = 1 << 32 // of both formats
)

// What the bytes of a record, with its checksum, add up to.
const (
	intelSum    = 0x00
	motorolaSum = 0xff
)

// The types of Intel records.
const (
	intelData = iota
	intelEnd
	intelSegment // base = value * 16
	intelStartSegment
	intelLinear // base = value * 65536
	intelStartLinear
)

// record writes one line: the mark, then head, data and checksum in hexadecimal.
func (e *encoder) record(mark string, head, data []byte, total byte) {
	e.text(mark)
	for _, part := range [][]byte{head, data, {total - sum(head) - sum(data)}} {
		for _, c := range part {
			e.buf = append(e.buf, "0123456789ABCDEF"[c>>4], "0123456789ABCDEF"[c&15])
		}
	}
	e.text("\n")
}

func sum(b []byte) (total byte) {
	for _, c := range b {
		total += c
	}
	return total
}

// eachRecord cuts the memory's bytes into pieces of recordBytes.
func (e *encoder) eachRecord(emit func(at int64, data []byte)) error {
	if total := int64(e.depth) * int64(e.wordBytes()); total > addressSpace {
		return fmt.Errorf("%d bytes are more than records can address; use the bin format", total)
	}
	var at int64
	var held []byte
	return e.each(func(addr int, word []uint64) {
		held = appendBytes(held, word, e.wordBytes())
		rest := held
		for len(rest) >= recordBytes || len(rest) > 0 && addr == e.depth-1 {
			n := min(len(rest), recordBytes)
			emit(at, rest[:n])
			at, rest = at+int64(n), rest[n:]
		}
		held = append(held[:0], rest...)
	})
}

func (e *encoder) intel(kind byte, offset uint16, data []byte) {
	e.record(":", []byte{byte(len(data)), byte(offset >> 8), byte(offset), kind}, data, intelSum)
}

// intelAt writes data at an address, after a new base if the address starts a 64K page.
func (e *encoder) intelAt(at int64, baseKind byte, data []byte) {
	if at > 0 && uint16(at) == 0 {
		base := uint16(at >> 16)
		if baseKind == intelSegment {
			base = uint16(at >> 4)
		}
		e.intel(baseKind, 0, binary.BigEndian.AppendUint16(nil, base))
	}
	e.intel(intelData, uint16(at), data)
}

func writeIntelBytes(e *encoder) error {
	err := e.eachRecord(func(at int64, data []byte) { e.intelAt(at, intelLinear, data) })
	e.intel(intelEnd, 0, nil)
	return err
}

func writeIntelWords(e *encoder) error {
	if e.wordBytes() > 255 || int64(e.depth) > addressSpace {
		return fmt.Errorf("ihex-words holds 2^32 words of at most 2040 bits, not %d of %d; use the mif format", e.depth, e.width)
	}
	baseKind := byte(intelSegment) // the only kind that Quartus documents
	if e.depth > 1<<20 {
		baseKind = intelLinear
	}
	var data []byte
	err := e.each(func(addr int, word []uint64) {
		data = appendBytes(data[:0], word, e.wordBytes())
		slices.Reverse(data)
		e.intelAt(int64(addr), baseKind, data)
	})
	e.intel(intelEnd, 0, nil)
	return err
}

// recordSyntax makes each line one token.
var recordSyntax = syntax{comments: []string{"//", "--", "#", ";"}}

// decodeRecord converts the current token, after a mark of the given length, to
// bytes. Their number must be overhead more than the first says.
func (d *decoder) decodeRecord(dst []byte, mark, overhead int, total byte) ([]byte, error) {
	b, err := hex.AppendDecode(dst[:0], d.token[mark:])
	if err != nil || len(b) == 0 || len(b) != int(b[0])+overhead {
		return nil, d.errorf("the record %.20q is cut short or malformed", d.token)
	}
	if got := sum(b); got != total {
		given := b[len(b)-1]
		return b, d.errorf("the record's checksum is %02X, and its bytes give %02X", given, given+total-got)
	}
	return b, nil
}

func readIntelBytes(d *decoder) error {
	l := newByteLoader(d)
	if err := readIntel(d, l.load); err != nil {
		return err
	}
	return l.finish()
}

func readIntelWords(d *decoder) error {
	size := d.wordBytes()
	return readIntel(d, func(at int64, data []byte) error {
		if len(data)%size != 0 {
			return d.errorf("a record of %d bytes does not hold whole words of %d", len(data), size)
		}
		d.addr = int(min(at, int64(d.depth)))
		for word := range slices.Chunk(data, size) {
			if d.given.has(d.addr) {
				return d.errorf("records overlap")
			}
			slices.Reverse(word)
			if err := d.storeBytes(word); err != nil {
				return fmt.Errorf("%w; if addresses count bytes, the format is ihex", err)
			}
		}
		return nil
	})
}

func readIntel(d *decoder, load func(at int64, data []byte) error) (err error) {
	var base int64
	var b []byte
	for d.scan(recordSyntax); ; d.next() {
		if d.atEnd() || d.token[0] != ':' {
			return d.unexpected(`a record (the last is ":00000001FF")`)
		}
		if b, err = d.decodeRecord(b, 1, 5, intelSum); err != nil {
			return err
		}
		switch kind, data := b[3], b[4:len(b)-1]; {
		case kind == intelData:
			err = load(base+int64(binary.BigEndian.Uint16(b[1:])), data)
		case kind == intelEnd:
			d.next()
			return d.expectEnd()
		case kind == intelSegment && len(data) == 2:
			base = int64(binary.BigEndian.Uint16(data)) << 4
		case kind == intelLinear && len(data) == 2:
			base = int64(binary.BigEndian.Uint16(data)) << 16
		case kind != intelStartSegment && kind != intelStartLinear:
			err = d.errorf("there is no record of type %02X with %d bytes", kind, len(data))
		}
		if err != nil {
			return err
		}
	}
}

// motorolaAddressBytes gives the size of the address in each type of S-record.
var motorolaAddressBytes = map[byte]int{'0': 2, '1': 2, '2': 3, '3': 4, '5': 2, '6': 3, '7': 4, '8': 3, '9': 2}

func (e *encoder) motorola(mark string, at int64, data []byte) {
	size := motorolaAddressBytes[mark[1]]
	var head [5]byte
	binary.BigEndian.PutUint32(head[1:], uint32(at))
	head[4-size] = byte(size + len(data) + 1)
	e.record(mark, head[4-size:], data, motorolaSum)
}

func writeSRecords(e *encoder) error {
	dataMark, endMark := "S1", "S9"
	if total := int64(e.depth) * int64(e.wordBytes()); total > 1<<24 {
		dataMark, endMark = "S3", "S7"
	} else if total > 1<<16 {
		dataMark, endMark = "S2", "S8"
	}
	e.motorola("S0", 0, []byte(e.name[:min(len(e.name), 2*recordBytes)]))
	err := e.eachRecord(func(at int64, data []byte) { e.motorola(dataMark, at, data) })
	e.motorola(endMark, 0, nil)
	return err
}

// readSRecords does not demand an end record, because srec_cat writes none.
func readSRecords(d *decoder) (err error) {
	l := newByteLoader(d)
	var b []byte
	var records int64
	for d.scan(recordSyntax); !d.atEnd(); d.next() {
		if len(d.token) < 2 || d.token[0]&^0x20 != 'S' || motorolaAddressBytes[d.token[1]] == 0 {
			return d.unexpected("an S-record")
		}
		kind := d.token[1]
		size := motorolaAddressBytes[kind]
		if b, err = d.decodeRecord(b, 2, 1, motorolaSum); err != nil {
			return err
		}
		if len(b) < size+2 {
			return d.errorf("the record is too short for its address")
		}
		var at int64
		for _, c := range b[1 : 1+size] {
			at = at<<8 | int64(c)
		}
		switch kind {
		case '1', '2', '3':
			records++
			if err := l.load(at, b[1+size:len(b)-1]); err != nil {
				return err
			}
		case '5', '6':
			if at != records {
				return d.errorf("the file counts %d data records, and has %d", at, records)
			}
		}
	}
	return l.finish()
}
