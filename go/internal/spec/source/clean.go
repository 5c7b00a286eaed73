package source

// Clean returns a module's text as TLC gets it, and the same with its comments and strings blanked, byte for byte.
func Clean(path string, data []byte) (text, code []byte, err error) {
	file, err := scan(path, decode(data))
	if err != nil {
		return nil, nil, err
	}
	return file.text, file.code, nil
}
