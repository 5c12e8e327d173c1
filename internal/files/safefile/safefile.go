// Package safefile replaces a file whole, so that a crash leaves either the old content or the new.
package safefile

import (
	"errors"
	"os"
	"path/filepath"
)

// Write makes the file's folder if need be. Both are readable by their owner alone.
func Write(path string, data []byte) error {
	dir, name := filepath.Dir(path), filepath.Base(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(dir, name+".*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(data)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return err
	}
	if folder, err := os.Open(dir); err == nil {
		_, _ = folder.Sync(), folder.Close() // against a power cut, where the system can do it
	}
	return nil
}
