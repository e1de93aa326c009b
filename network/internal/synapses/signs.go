package synapses

import (
	"bytes"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/network/internal/table"
	"github.com/spikefit/spikefit/network/internal/vocab"
)

// Signs are the keys that say which synapses inhibit.
type Signs struct {
	Receptor               string   // "excitatory" or "inhibitory" for all, or ""
	Magnitudes             bool     // the weights' own signs count for nothing
	Excitatory, Inhibitory []string // words in a column that gives the sign
}

// A signColumn is a column that may give each row's sign.
type signColumn struct {
	col   int
	known map[string]int // the sign of each cell so far, or 0
}

func signColumns(r *table.Reader) (columns []signColumn) {
	for col := vocab.Model; col <= vocab.IsInhibitory; col++ {
		if r.Has(col) {
			columns = append(columns, signColumn{col, map[string]int{}})
		}
	}
	return columns
}

// onlyPort reports whether every cell so far is NEST's number of this port.
func (c signColumn) onlyPort(port float64) bool {
	for cell := range c.known {
		if x, err := strconv.ParseFloat(cell, 64); err != nil || x != port {
			return false
		}
	}
	return true
}

// sign gives a weight the sign that its row asks for.
func (l *list) sign(weight float64) float64 {
	const mostWords = 1000
	if l.opts.Magnitudes {
		weight = math.Abs(weight)
	}
	sign, by := vocab.Signs[l.opts.Receptor], -1
	for _, c := range l.signs {
		cell := l.Peek(c.col)
		says, ok := c.known[string(cell)]
		if !ok {
			if says = l.meaning(c, string(bytes.ToLower(cell))); len(c.known) < mostWords && len(cell) < mostWords {
				c.known[string(cell)] = says
			}
		}
		if says*sign < 0 {
			other := l.File().Key("receptor")
			if by >= 0 {
				other = "the column " + strconv.Quote(l.Name(by))
			}
			l.Failf("%.40q in the column %q gives another sign than %s; correct one%s", cell, l.Name(c.col), other, l.SkipRemedy(". To do without the column"))
		} else if says != 0 {
			sign, by = says, c.col
		}
	}
	if by < 0 {
		return weight
	}
	if l.signed = true; sign > 0 && weight < 0 {
		l.Failf("the weight is negative, but the column %q says that the synapse excites%s%s", l.Name(by),
			l.SkipRemedy("; to do without the column"), l.File().Remedy(". To follow it, set %s to true", "magnitudes"))
	}
	return math.Copysign(weight, float64(sign))
}

// meaning returns the sign that a word in lower case gives, or 0 for none. A word
// that may mean more than is obeyed gets a fault or a warning.
func (l *list) meaning(c signColumn, word string) int {
	is := func(listed string) bool { return strings.EqualFold(listed, word) }
	x, err := strconv.ParseFloat(strings.NewReplacer("true", "1", "yes", "1", "false", "0", "no", "0").Replace(word), 64)
	sign, known := vocab.Signs[word]
	switch number := err == nil && x == math.Trunc(x); {
	case slices.ContainsFunc(l.opts.Inhibitory, is):
		return -1
	case slices.ContainsFunc(l.opts.Excitatory, is):
		return +1
	case slices.Contains(vocab.GapJunctions, word):
		l.Failf("%q in the column %q is a gap junction, which spikefit does not have; choose the other rows by setting %s to %s=VALUE",
			l.Peek(c.col), l.Name(c.col), l.File().Key("where"), l.Name(c.col))
	case c.col == vocab.Model:
		// NEST's own examples call their copies of static_synapse "excitatory" and "inhibitory".
		if !known && !strings.HasPrefix(word, "static_synapse") {
			l.File().Warnf("the column %q has other models than static_synapse, and they are read as static%s", l.Name(c.col), l.SkipRemedy("; if that is right"))
		}
	case number && (c.col == vocab.IsExcitatory || c.col == vocab.IsInhibitory):
		if (x > 0) == (c.col == vocab.IsExcitatory) {
			return +1
		}
		return -1
	case number && c.col == vocab.Sign && math.Abs(x) == 1:
		return int(x)
	case c.col == vocab.Sign && vocab.Symbols[word] != 0:
		return vocab.Symbols[word]
	case known:
		return sign
	case word == "" && c.col == vocab.Kind: // harmless, unless other rows get a sign: see checkBlanks
	case number && c.col == vocab.Receptor && c.onlyPort(x):
	case c.col == vocab.Kind, number && c.col == vocab.Receptor:
		l.File().Warnf("the column %q has values that are unknown and left out%s%s", l.Name(c.col),
			l.SkipRemedy("; if that is right"), l.File().Remedy(". If they give the sign, list them under %s or \"inhibitory\"", "excitatory"))
	default:
		l.Failf("%.40q in the column %q gives no sign that spikefit knows%s%s", l.Peek(c.col), l.Name(c.col),
			l.File().Remedy("; list it under %s or \"inhibitory\"", "excitatory"), l.SkipRemedy(". To do without the column"))
	}
	return 0
}

// checkBlanks warns of rows that a column leaves without a sign, if it gives others one.
func (l *list) checkBlanks() {
	for _, c := range l.signs {
		if _, blank := c.known[""]; blank && slices.ContainsFunc(slices.Collect(maps.Values(c.known)), func(sign int) bool { return sign != 0 }) {
			l.File().Warnf("the column %q gives some rows a sign and is empty in others, which excite unless something else says otherwise; fill it in", l.Name(c.col))
		}
	}
}

// applyReceptor gives the weights the sign that the key "receptor" asks for, if it is there.
func applyReceptor[S ~Synapse](list []S, signs Signs) error {
	if signs.Receptor == "" {
		return nil
	}
	inhibit := vocab.Signs[signs.Receptor] < 0
	negative := slices.ContainsFunc(list, func(s S) bool { return Synapse(s).Weight < 0 })
	positive := slices.ContainsFunc(list, func(s S) bool { return Synapse(s).Weight > 0 })
	if negative && (positive || !inhibit) && !signs.Magnitudes {
		return config.Errorf("receptor", "the file's weights have signs of their own that disagree; "+
			"to make every synapse %s, add magnitudes: true, or to use the file's signs, remove this key", signs.Receptor)
	}
	for i := 0; i < len(list) && (inhibit && positive || signs.Magnitudes); i++ {
		s := Synapse(list[i])
		s.Weight = math.Copysign(s.Weight, float64(vocab.Signs[signs.Receptor]))
		list[i] = S(s)
	}
	return nil
}
