package manual

import (
	"fmt"
	"io/fs"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// A page is what the checks need of one Markdown file.
type page struct {
	anchors map[string]bool
	links   []string // of links and images
}

var htmlLink = regexp.MustCompile(`(?:href|src)="([^"]*)"`)

func parse(source []byte) page {
	p := page{anchors: map[string]bool{}}
	document := goldmark.New(goldmark.WithExtensions(extension.GFM)).Parser().Parse(text.NewReader(source))
	_ = ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		var html []byte
		switch node := node.(type) {
		case *ast.Heading:
			p.addAnchor(words(node, source))
		case *ast.Link:
			p.links = append(p.links, string(node.Destination))
		case *ast.Image:
			p.links = append(p.links, string(node.Destination))
		case *ast.HTMLBlock:
			html = node.Lines().Value(source)
		case *ast.RawHTML:
			html = node.Segments.Value(source)
		}
		for _, match := range htmlLink.FindAllSubmatch(html, -1) {
			p.links = append(p.links, string(match[1]))
		}
		return ast.WalkContinue, nil
	})
	return p
}

// words is a node's text without its markup.
func words(node ast.Node, source []byte) string {
	if leaf, ok := node.(*ast.Text); ok {
		return string(leaf.Value(source))
	}
	var all strings.Builder
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		all.WriteString(words(child, source))
	}
	return all.String()
}

// addAnchor names a heading as GitHub does.
func (p page) addAnchor(heading string) {
	first := strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-' || r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
	anchor := first
	for n := 1; p.anchors[anchor]; n++ {
		anchor = fmt.Sprintf("%s-%d", first, n)
	}
	p.anchors[anchor] = true
}

// readPages reads every Markdown file, by its path.
func readPages(t *testing.T, tree fs.FS) map[string]page {
	t.Helper()
	pages := map[string]page{}
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		switch entry.Name() {
		case ".git", "_artifacts", "dist", "node_modules":
			if entry.IsDir() {
				return fs.SkipDir
			}
		}
		if !strings.HasSuffix(name, ".md") {
			return nil
		}
		source, err := fs.ReadFile(tree, name)
		pages[name] = parse(source)
		return err
	})
	if err != nil || len(pages) == 0 {
		t.Fatalf("read %d pages: %v", len(pages), err)
	}
	return pages
}
