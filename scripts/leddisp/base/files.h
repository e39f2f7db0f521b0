/* SPDX-License-Identifier: GPL-2.0 */
/* Listing and making folders, and writing files that must outlast a power cut */
#ifndef FILES_H
#define FILES_H

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <sys/types.h>

/* A list of names is on the heap, and ends with NULL. NULL itself is the empty list. */
char **names_add(char **names, size_t count, const char *name);
size_t names_count(char **names);
void names_free(char ***names);

/* Goes through a list, and frees it however the loop ends */
#define for_each_name(name, list) \
	for (char **all_ __cleanup(names_free) = (list), **at_ = all_, *name; \
	     at_ && (name = *at_); at_++)

/* As opendir(), but a relative @folder starts from the open folder @at */
DIR *folder_open(int at, const char *folder);

/* Leaves hidden names out, and puts spi2 before spi10. What cannot be read counts as empty. */
char **folder_list_at(int at, const char *folder);
#define folder_list(folder)	folder_list_at(AT_FDCWD, folder)

/* Returns @target, which is empty if @path is no symbolic link */
char *link_read(const char *path, char target[PATH_MAX]);

/* The next four return 0, or -1 and set errno. A name in a folder lasts only after this one. */
int folder_sync(const char *folder);

/* As "mkdir -p". Everybody can read the new folders, whatever the umask. */
int folders_make(const char *path);

/* Makes the file anew, and follows no link. It is @durable if it must reach the disk. */
int file_write(int folder, const char *name, const void *bytes, size_t len, mode_t mode,
	       bool durable);

/* The same by way of the file @draft, so that @name changes all at once or not at all */
int file_replace(int folder, const char *draft, const char *name, const void *bytes, size_t len,
		 mode_t mode, bool durable);

/* Call this after storing something in @folder. It warns once if the next boot will undo that. */
void warn_if_lost_at_boot(const char *folder);

#endif /* FILES_H */
