package main

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/dbsd-project/dbsd/config"
	"github.com/dbsd-project/dbsd/internal/console"
	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

// sectionStart is a line that begins a top-level key of a YAML file.
var sectionStart = regexp.MustCompile(`(?m)^[a-zA-Z_]`)

// wayIn is the little of a config that leads to its daemon.
type wayIn struct {
	DataDir string `key:"data_dir"`
	HTTP    struct {
		Token     string `key:"token"`
		TokenFile string `key:"token_file"`
	} `key:"http"`
}

// clientOfBadConfig finds the running daemon of a config that does not load, so that a slip in an edit for a reload
// does not take away hold and return. It returns nil unless the file still says surely where the data directory is.
func clientOfBadConfig(path string, fault error) *console.Client {
	text, err := textfile.Read(path, 2)
	if err != nil || strings.Contains(fault.Error(), "data_dir") {
		return nil
	}
	way := readWayIn(text)
	if way.DataDir == "" && strings.Contains(text, "data_dir") {
		return nil
	}
	folder := filepath.Dir(path)
	settings := console.Settings{
		Listen:  "127.0.0.1:0", // only the address that the daemon has left will do
		DataDir: cmp.Or(os.Getenv("DBSD_DATA_DIR"), textfile.Resolve(folder, cmp.Or(way.DataDir, config.Default().DataDir))),
		Token:   cmp.Or(os.Getenv("DBSD_HTTP_TOKEN"), way.HTTP.Token),
	}
	if file := cmp.Or(os.Getenv("DBSD_HTTP_TOKEN_FILE"), textfile.Resolve(folder, way.HTTP.TokenFile)); file != "" && settings.Token == "" {
		token, _ := textfile.Read(file, 1) // without it the generated one is tried
		settings.Token = strings.TrimSpace(token)
	}
	client, err := console.NewClient(settings)
	if err != nil {
		return nil
	}
	return client
}

// readWayIn reads each section by itself, so that a broken one spoils no other.
func readWayIn(text string) (way wayIn) {
	starts := append(sectionStart.FindAllStringIndex(text, -1), []int{len(text)})
	from := 0
	for _, start := range starts {
		if tree, err := document.ParseYAML(text[from:start[0]]); err == nil && tree != nil {
			document.Decode(tree, &way, new(document.Problems))
		}
		from = start[0]
	}
	return way
}
