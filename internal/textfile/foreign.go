package textfile

import (
	"bytes"
	"regexp"
)

// HeadBytes is how much of a file's start is needed to know its format.
const HeadBytes = 4096

// A Foreign format is one that is no plain text, or no table.
type Foreign struct {
	Name   string // with its article
	Remedy string // how to turn it into a table or an array
}

// The formats that a reader may want to take up itself.
var (
	NumPy = &Foreign{"a NumPy array", "save it with numpy.savetxt"}
	Zip   = &Foreign{"a workbook or an archive", "save the table as CSV, or unpack it"}
)

const (
	fromMATLAB = "save the array with MATLAB's writematrix, or with numpy.save after scipy.io.loadmat"
	unpack     = "unpack it; of the ways to compress, only gzip is read"
)

// signatures lists binary formats by the bytes that they have at an offset.
var signatures = []struct {
	offset int
	magic  string
	format *Foreign
}{
	{0, "\x93NUMPY", NumPy},
	{0, "PK\x03\x04", Zip},
	{0, "PK\x05\x06", Zip},
	{0, "\xd0\xcf\x11\xe0", &Foreign{"a workbook", "save the table as CSV"}},
	{0, "\x89HDF\r\n", &Foreign{"an HDF5 file, as NIR, SONATA and NWB use", "read its arrays with h5py and save them with numpy.savez"}},
	{0, "MATLAB 5.0 MAT-file", &Foreign{"a MATLAB file", fromMATLAB}},
	{0, "MATLAB 7.3 MAT-file", &Foreign{"a MATLAB file", "save the array with MATLAB's writematrix"}},
	{0, "PAR1\x15", &Foreign{"a Parquet file", "save it as CSV with pandas.read_parquet(...).to_csv(...)"}},
	{0, "ARROW1\x00", &Foreign{"an Arrow or Feather file", "save it as CSV with pandas.read_feather(...).to_csv(...)"}},
	{0, "SQLite format 3\x00", &Foreign{"an SQLite database", "save the table as CSV with sqlite3 -csv -header"}},
	{0, "CDF\x01", netCDF},
	{0, "CDF\x02", netCDF},
	{0, "X\n\x00\x00\x00", rData},
	{0, "RDX2\n", rData},
	{0, "RDX3\n", rData},
	{0, "\x80\x02", pickle},
	{0, "\x80\x03", pickle},
	{0, "\x80\x04", pickle},
	{0, "\x80\x05", pickle},
	{0, "(lp0\n", pickle},
	{0, "(dp0\n", pickle},
	{0, "cnumpy.", pickle},
	{4, "\x00\x00\x00\x00{\"", &Foreign{"a safetensors file", "load it in Python and save the tensor with numpy.save"}},
	{0, "#!AER-DAT", &Foreign{"an AEDAT file of events", "save its addresses and times as CSV, or with numpy.savez"}},
	{4, "1AY&SY", &Foreign{"compressed with bzip2", unpack}},
	{0, "\xfd7zXZ\x00", &Foreign{"compressed with xz", unpack}},
	{0, "\x28\xb5\x2f\xfd", &Foreign{"compressed with Zstandard", unpack}},
	{0, "7z\xbc\xaf\x27\x1c", &Foreign{"a 7-Zip archive", unpack}},
	{257, "ustar\x00", tar},
	{257, "ustar  \x00", tar},
	{0, "%PDF-", &Foreign{"a PDF document", "save the table as CSV"}},
	{0, "\x89PNG", &Foreign{"a picture", "give the numbers that it was drawn from"}},
}

var (
	tar    = &Foreign{"a tar archive", "unpack it"}
	netCDF = &Foreign{"a NetCDF file", "read its arrays with xarray and save them with numpy.savez"}
	rData  = &Foreign{"a file of R's data", "save the table with write.csv"}
	pickle = &Foreign{"a Python pickle", "load it in Python and save its arrays with numpy.savez"}
	binary = &Foreign{"binary data of an unknown format", "save it as CSV; for raw numbers, use numpy.save after numpy.fromfile"}
)

// Binary returns the format of a file that starts with head, or nil if it may be text.
func Binary(head []byte) *Foreign {
	for _, s := range signatures {
		if len(head) > s.offset && bytes.HasPrefix(head[s.offset:], []byte(s.magic)) {
			return s.format
		}
	}
	// Text in UTF-16 has a control code in every other byte, but the same few.
	var seen [' ']bool
	var controls, kinds int
	for _, c := range head {
		if c < ' ' && bytes.IndexByte([]byte("\t\n\v\f\r\x1a\x1b"), c) < 0 {
			if controls++; !seen[c] {
				seen[c], kinds = true, kinds+1
			}
		}
	}
	if _, wide := utf16Order(head); wide && (kinds < 8 || head[0] >= 0xfe) && !bytes.Contains(head, []byte{0, 0, 0, 0}) {
		return nil
	}
	if controls > max(1, len(head)/50) {
		return binary
	}
	return nil
}

// documents lists the kinds of text that hold no table, by how they start.
var documents = []struct {
	start  *regexp.Regexp
	format *Foreign
}{
	{regexp.MustCompile(`^version https://git-lfs`), &Foreign{"a pointer of Git LFS", "fetch the file itself with git lfs pull"}},
	{regexp.MustCompile(`^\s*(\{\s*["']|\[\s*[\[{]|\[\s*-?[\d.]+(e[-+]?\d+)?\s*[, ]\s*-?\.?\d[\d.e+-]*\s*[,\] ])`),
		&Foreign{"JSON, or a list as Python prints it", "save it with numpy.savetxt, or as CSV"}},
	{regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|html|graphml|neuroml|gexf)`), &Foreign{"XML or HTML", "save the table as CSV"}},
	{regexp.MustCompile(`^\{\\rtf`), &Foreign{"rich text", "save it as plain text"}},
	{regexp.MustCompile(`(?i)^\s*(\*vertices\s|(creator.*\s+)?graph\s*\[)`), &Foreign{"a graph in Pajek's form or GML", "save its edges as CSV, as with networkx.to_pandas_edgelist"}},
	{regexp.MustCompile(`^\s*\$(date|version|timescale)\s`), &Foreign{"a value change dump", "have the test bench print a neuron and a time for each spike"}},
}

// Document returns the format of a text that starts with head and cannot be a
// table, or else nil.
func Document(head []byte) *Foreign {
	for _, d := range documents {
		if d.start.Match(head[:min(len(head), 256)]) {
			return d.format
		}
	}
	return nil
}
