// Package textfile undoes the ways in which text is stored: gzip, byte-order
// marks, UTF-16 and Windows code pages. It also knows other formats by their
// first bytes, so that a reader can name what it was given.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

// Beyond its first freeBytes, gzip data may expand maxRatio times.
const (
	freeBytes = 32 << 20
	maxRatio  = 200
)

// NewReader returns the text in r, as [Unpack] and [Decode] give it. It refuses
// a binary file, naming its format.
func NewReader(r io.Reader) (io.Reader, error) {
	in, head, err := Unpack(r)
	if err != nil {
		return nil, err
	}
	if format := Binary(head); format != nil {
		return nil, fmt.Errorf("this is %s, not text", format.Name)
	}
	return Decode(in, head), nil
}

// Unpack returns the bytes in r without compression, and a copy of the first [HeadBytes].
func Unpack(r io.Reader) (_ io.Reader, head []byte, err error) {
	in := bufio.NewReaderSize(r, HeadBytes)
	if head, err = in.Peek(HeadBytes); bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		packed := &counter{r: in}
		z, zipErr := gzip.NewReader(packed)
		if zipErr != nil {
			return nil, nil, fmt.Errorf("damaged gzip data: %w", zipErr)
		}
		in = bufio.NewReaderSize(&inflater{counter{r: z}, packed}, HeadBytes)
		head, err = in.Peek(HeadBytes)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, err
	}
	return in, bytes.Clone(head), nil
}

// Decode returns the text in r, which starts with head, without a byte-order mark
// and with UTF-16 turned into UTF-8. Bytes of a legacy code page pass unchanged.
func Decode(r io.Reader, head []byte) io.Reader {
	if bytes.HasPrefix(head, []byte(ByteOrderMark)) {
		_, _ = io.CopyN(io.Discard, r, int64(len(ByteOrderMark))) // they have been read once
	} else if order, ok := utf16Order(head); ok {
		return unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(r)
	}
	return r
}

// ByteOrderMark is that of UTF-8.
const ByteOrderMark = "\xef\xbb\xbf"

// utf16Order knows UTF-16 by its mark, or by the zero bytes of its first characters.
func utf16Order(head []byte) (unicode.Endianness, bool) {
	switch {
	case len(head) < 4:
	case string(head[:2]) == "\xff\xfe", head[0] != 0 && head[1] == 0 && head[3] == 0:
		return unicode.LittleEndian, true
	case string(head[:2]) == "\xfe\xff", head[0] == 0 && head[1] != 0 && head[2] == 0:
		return unicode.BigEndian, true
	}
	return unicode.LittleEndian, false
}

type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

// An inflater reads decompressed data until it outgrows its source.
type inflater struct {
	out    counter
	packed *counter
}

func (z *inflater) Read(p []byte) (int, error) {
	if z.out.n > freeBytes+maxRatio*z.packed.n {
		return 0, fmt.Errorf("the gzip data expands more than %d times; if that is right, unpack it first", maxRatio)
	}
	n, err := z.out.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("damaged gzip data: %w", err)
	}
	return n, err
}

var codePages = []encoding.Encoding{
	charmap.Windows1252, charmap.Windows1250, charmap.Windows1251, charmap.Windows1253,
	charmap.Windows1254, charmap.Windows1255, charmap.Windows1256, charmap.Windows1257,
	charmap.Windows1258, charmap.Windows874, japanese.ShiftJIS, simplifiedchinese.GBK,
	korean.EUCKR, traditionalchinese.Big5,
}

// Readings returns what raw may mean, in normal form C: itself if it is UTF-8,
// and otherwise its meaning in each Windows code page, the Western one first.
func Readings(raw string) []string {
	if utf8.ValidString(raw) {
		return []string{norm.NFC.String(raw)}
	}
	all := make([]string, len(codePages))
	for i, page := range codePages {
		s, _ := page.NewDecoder().String(raw) // these decoders replace bad bytes and never fail
		all[i] = norm.NFC.String(s)
	}
	return all
}

// PathError words an error from package os as "path: cause".
func PathError(path string, err error) error {
	if pe, ok := errors.AsType[*fs.PathError](err); ok {
		err = pe.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}
