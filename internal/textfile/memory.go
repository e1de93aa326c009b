package textfile

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Memory is what the start of a memory-initialisation file shows of it.
type Memory struct {
	Format   string // as package memfile calls it
	Stated   bool   // the file names its format; otherwise it is a bare list of words
	MaxWidth int    // the most bits that a word can have, or 0 if the file does not show it
}

// Error makes a Memory the error of a reader that wanted decimal numbers.
func (m Memory) Error() string {
	if m.Stated {
		return "this file initialises a memory (" + m.Format + ")"
	}
	return "this looks like the words of a memory (" + m.Format + "), and not like decimal numbers"
}

// memoryBanners lists the formats that name themselves.
var memoryBanners = []struct {
	format string
	marks  string // the banner has one of these, which is quicker to look for
	banner *regexp.Regexp
}{
	{"coe", "=", regexp.MustCompile(`(?im)^\s*(memory_initialization_(radix|vector)|coefdata)\s*=`)},
	{"mif", "=", regexp.MustCompile(`(?im)^\s*(depth|width)\s*=\s*\d+\s*;[\s\S]*\bcontent\s+begin\b`)},
	{"gowin", "=", regexp.MustCompile(`(?im)^#file_format\s*=\s*(hex|bin|addrhex)`)},
	{"lattice", "=", regexp.MustCompile(`(?im)^#format\s*=\s*(hex|bin|addrhex)`)},
	{"ihex", ":", regexp.MustCompile(`^\s*:[[:xdigit:]]{10,}\s`)},
	{"srec", "S", regexp.MustCompile(`^\s*S[0-3][[:xdigit:]]{8,}\s`)},
	{"vhdl", ";(", regexp.MustCompile(`(?im)^\s*(library\s+ieee\s*;|package\s+\w+\s+is\b)`)},
	{"c", "=", regexp.MustCompile(`(?m)^[\w \t]*\b(u?int\d*(_t)?|char|short|long)\s+\w+\s*\[.*=`)},
}

var (
	statedWidth   = regexp.MustCompile(`(?i)width\s*=\s*([1-9]\d{0,3})\b`)
	memoryComment = regexp.MustCompile(`(?s)/\*.*?(\*/|$)|(//|#|%)[^\r\n]*`)
	memoryWord    = regexp.MustCompile(`^(@|0[xX])?[[:xdigit:]][[:xdigit:]_]*$`)
	decimalWord   = regexp.MustCompile(`^\d+([eE]\d{1,2})?$`)
)

// MemoryBanner reports whether the text that starts with head names itself as a memory's.
func MemoryBanner(head []byte) (Memory, bool) {
	var m Memory
	for _, b := range memoryBanners {
		if m.Format == "" && bytes.ContainsAny(head, b.marks) && b.banner.Match(head) {
			m = Memory{Format: b.format, Stated: true}
		}
	}
	if m.Format == "coe" {
		m.MaxWidth = coeWidth(string(head))
	} else if m.Stated && statedWidth.Match(head) {
		m.MaxWidth, _ = strconv.Atoi(string(statedWidth.FindSubmatch(head)[1])) // it has few digits
	}
	return m, m.Stated
}

// MemoryFile reports whether the text that starts with head holds the words of a
// memory. For a bare list of words it goes by digits that no decimal number
// would have, and by the file's name.
func MemoryFile(name string, head []byte) (m Memory, ok bool) {
	if m, ok = MemoryBanner(head); ok {
		return m, true
	}
	words := strings.Fields(memoryComment.ReplaceAllString(string(head), " "))
	if len(head) >= HeadBytes && len(words) > 0 {
		words = words[:len(words)-1] // it may be cut short
	}
	if len(words) == 0 || slices.ContainsFunc(words, func(w string) bool { return !memoryWord.MatchString(w) }) {
		return m, false
	}
	// One word of letters at the top is a header, such as "d".
	letters := slices.ContainsFunc(words[1:], func(w string) bool { return !decimalWord.MatchString(w) }) ||
		!decimalWord.MatchString(words[0]) && strings.ContainsAny(words[0], "0123456789") && len(words[0]) == len(words[len(words)-1])
	words = slices.DeleteFunc(words, func(w string) bool { return w[0] == '@' })
	digits := commonDigits(words)
	padded := digits > 1 && slices.ContainsFunc(words, func(w string) bool { return w[0] == '0' })
	bits := digits > 2 && strings.Trim(strings.Join(words, ""), "01_") == ""
	ext := filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	if !letters && !padded && (!bits || digits < 6) && !slices.Contains([]string{".mem", ".memh", ".memb", ".hex", ".mif", ".vmem"}, ext) {
		return m, false
	}
	if bits {
		return Memory{Format: "memb", MaxWidth: digits}, true
	}
	return Memory{Format: "memh", MaxWidth: 4 * digits}, true
}

// commonDigits returns the number of digits that all words have, or 0.
func commonDigits(words []string) (digits int) {
	for i, w := range words {
		n := len(w) - strings.Count(w, "_")
		if i > 0 && n != digits {
			return 0
		}
		digits = n
	}
	return digits
}

var coeVector = regexp.MustCompile(`(?is)radix\s*=\s*(2|16)\s*;.*(?:vector|coefdata)\s*=([^;]*)[,;]`)

func coeWidth(head string) int {
	m := coeVector.FindStringSubmatch(head)
	if m == nil {
		return 0
	}
	digits := commonDigits(strings.Fields(strings.ReplaceAll(m[2], ",", " ")))
	if m[1] == "2" {
		return digits
	}
	return 4 * digits
}
