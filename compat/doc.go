// Package compat holds the tests that keep the promises made to users of the
// first release: their programs keep working, their files keep opening, and a
// network, chip and seed keep their spikes.
//
// The tests use only the exported API and the command line. All that testdata
// pins was written by that release, so nothing here rewrites it. A pin changes
// only where the release was wrong, by hand, in a commit that says why.
package compat
