package feature

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
)

const (
	maxXMLDepth    = 64
	maxXMLElements = 1 << 21
)

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']`)

// element is an XML element, named in lower case and without its namespace.
type element struct {
	name, nameAttribute string
	line                int
	text                []byte
	children            []*element
}

// recodeXML turns XML in a code page that it declares into UTF-8, and leaves anything else as it is.
func recodeXML(data []byte) []byte {
	declared := declaredEncoding.FindSubmatch(data)
	if declared == nil || utf8.Valid(data) || strings.HasPrefix(strings.ToLower(string(declared[1])), "utf") {
		return data
	}
	encoding, err := htmlindex.Get(string(declared[1]))
	if err != nil {
		return data
	}
	recoded, err := encoding.NewDecoder().Bytes(data)
	if err != nil {
		return data
	}
	return recoded
}

// parseXML takes UTF-8, whatever the text declares.
func parseXML(text string) (*element, error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	top := &element{}
	open := []*element{top}
	for count := 0; ; {
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && len(top.children) == 1:
			return top.children[0], nil
		case errors.Is(err, io.EOF):
			return nil, fmt.Errorf("not valid XML: it has %d outermost elements", len(top.children))
		case err != nil:
			return nil, fmt.Errorf("not valid KML: %w", err)
		case len(open) > maxXMLDepth || count > maxXMLElements:
			return nil, fmt.Errorf("more than %d elements, or nested more than %d levels deep", maxXMLElements, maxXMLDepth)
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			e := &element{name: strings.ToLower(token.Name.Local)}
			e.line, _ = decoder.InputPos()
			for _, attribute := range token.Attr {
				if attribute.Name.Local == "name" {
					e.nameAttribute = attribute.Value
				}
			}
			parent.children = append(parent.children, e)
			open = append(open, e)
			count++
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.text = append(parent.text, token...)
		}
	}
}

// child returns the first child of that name, or an empty element.
func (e *element) child(name string) *element {
	for _, child := range e.children {
		if child.name == name {
			return child
		}
	}
	return &element{}
}

func (e *element) childText(name string) string { return strings.TrimSpace(string(e.child(name).text)) }

func (e *element) grandchildren(childName, name string) []*element {
	var found []*element
	for _, child := range e.children {
		for _, grandchild := range child.children {
			if child.name == childName && grandchild.name == name {
				found = append(found, grandchild)
			}
		}
	}
	return found
}
