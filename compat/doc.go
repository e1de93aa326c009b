// Package compat holds the tests that keep the promises made to users of the
// first release: their programs keep working, their files keep opening, and a
// network, chip and seed keep their spikes.
//
// The tests run the exported API and the command line. All that testdata pins was
// written by that release, so nothing here rewrites it. Where the release was
// wrong, testdata/corrections.txt has the right result and the reason.
package compat
