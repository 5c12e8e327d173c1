// Package manual checks the Markdown pages, in the source and as a release ships them. It holds only tests.
package manual
