package feature

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/textfile"
)

// parseKMZ reads every KML file of the archive, since the first may only link to the others.
func parseKMZ(data []byte) (Collection, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return Collection{}, fmt.Errorf("a damaged KMZ archive: %w", err)
	}
	var files []*zip.File
	var names []string
	leftBytes := uint64(MaxFileMB << 20)
	for _, file := range archive.File {
		if !strings.EqualFold(path.Ext(file.Name), ".kml") || strings.HasPrefix(file.Name, "__MACOSX/") {
			continue
		}
		if file.UncompressedSize64 > leftBytes {
			return Collection{}, fmt.Errorf("larger than the limit of %d MB once unpacked", MaxFileMB)
		}
		leftBytes -= file.UncompressedSize64
		files = append(files, file)
		names = append(names, path.Clean(file.Name))
	}
	if files == nil {
		return Collection{}, errors.New("a zip archive with no KML file in it; unpack it, or export its layer as GeoJSON")
	}
	var all Collection
	for _, file := range files {
		one, err := parsePacked(file, names)
		if err != nil {
			return Collection{}, fmt.Errorf("%s: %w", document.Quote(file.Name), err)
		}
		all.Title = cmp.Or(all.Title, one.Title)
		for _, f := range one.Features {
			if one.Title != all.Title {
				f.Folders = append([]string{one.Title}, f.Folders...)
			}
			all.Features = append(all.Features, f)
		}
	}
	return all, nil
}

func parsePacked(file *zip.File, packed []string) (Collection, error) {
	reader, err := file.Open()
	if err != nil {
		return Collection{}, err
	}
	defer reader.Close()
	data, err := io.ReadAll(reader) // zip stops at the stated size
	if err != nil {
		return Collection{}, fmt.Errorf("damaged: %w", err)
	}
	text, err := textfile.Decode(recodeXML(data))
	if err != nil {
		return Collection{}, err
	}
	return parseKML(text, packed)
}
