// Package release holds today's code to what each release promised: its names, and the files that it stored.
// Each folder of testdata was written by one release, and is never written anew. See docs/compatibility.md.
package release
