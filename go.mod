module github.com/tlacover/tlacover

go 1.24.0
