package manual

import (
	"fmt"
	"io/fs"
	"maps"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

var source = os.DirFS("../..")

// deadLinks lists the links that lead nowhere. Those to other hosts are not followed.
func deadLinks(t *testing.T, tree fs.FS) (dead []string) {
	t.Helper()
	pages := readPages(t, tree)
	for _, name := range slices.Sorted(maps.Keys(pages)) {
		for _, link := range pages[name].links {
			address, err := url.Parse(link)
			if err != nil || link == "" || strings.HasPrefix(link, "/") {
				dead = append(dead, fmt.Sprintf("%s: %q is not a relative link", name, link))
				continue
			}
			if address.Scheme != "" {
				continue
			}
			target := name
			if address.Path != "" {
				target = path.Join(path.Dir(name), address.Path)
			}
			if _, err := fs.Stat(tree, target); err != nil {
				dead = append(dead, fmt.Sprintf("%s: %s: no such file", name, link))
			} else if address.Fragment != "" && !pages[target].anchors[address.Fragment] {
				dead = append(dead, fmt.Sprintf("%s: %s: no such heading", name, link))
			}
		}
	}
	return dead
}

func TestLinksInTheSource(t *testing.T) {
	for _, link := range deadLinks(t, source) {
		t.Error(link)
	}
}

// The archive and the Debian package both hold the files of this list, each under its path in the source.
func TestLinksInARelease(t *testing.T) {
	const listName = "packaging/manual.list"
	list, err := fs.ReadFile(source, listName)
	if err != nil {
		t.Fatal(err)
	}
	shipped := fstest.MapFS{}
	for _, top := range strings.Fields(string(list)) {
		err := fs.WalkDir(source, top, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := fs.ReadFile(source, name)
			shipped[name] = &fstest.MapFile{Data: data}
			return err
		})
		if err != nil {
			t.Fatalf("%s: %v", listName, err)
		}
	}
	for _, link := range deadLinks(t, shipped) {
		t.Errorf("%s among those of %s", link, listName)
	}
}

func TestDeadLinksAreFound(t *testing.T) {
	tree := fstest.MapFS{
		"docs/b.md":  {Data: []byte("# The `dbsd sim` page: 1.5 km\n## Again\n## Again\n```\n# Code\n```\n")},
		"docs/i.png": {},
		"a.md": {Data: []byte(`# Top
[ok](docs/b.md#the-dbsd-sim-page-15-km) [ok](docs/b.md#again-1) [ok](#top) ![ok](docs/i.png) [ok](docs) [ok](https://example.org/x)
` + "`[code](gone.md)`" + `

| [1](docs/b.md#code) | [2](#gone) | ![3](i.png) |
|---|---|---|
| [4][by name] | <img src="5.png"> | [6](../a.md) [7](/a.md) |

[by name]: gone.md
`)},
	}
	want := []string{
		"a.md: docs/b.md#code: no such heading",
		"a.md: #gone: no such heading",
		"a.md: i.png: no such file",
		"a.md: gone.md: no such file",
		"a.md: 5.png: no such file",
		"a.md: ../a.md: no such file",
		`a.md: "/a.md" is not a relative link`,
	}
	if got := deadLinks(t, tree); !slices.Equal(got, want) {
		t.Errorf("found\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
