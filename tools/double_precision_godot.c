// Loads an extension as a double-precision Godot would, and prints the errors that it reports.
// It has only as much of Godot's interface as a library needs to notice that, and to say so.
//
//   double_precision_godot LIBRARY

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#define open_library(path) LoadLibraryA(path)
#define find_symbol(library, name) GetProcAddress(library, name)
#define close_library(library) FreeLibrary(library)
#else
#include <dlfcn.h>
#define open_library(path) dlopen(path, RTLD_NOW)
#define find_symbol(library, name) dlsym(library, name)
#define close_library(library) dlclose(library)
#endif

struct initialization {
    int lowest_level;
    void *data;
    void (*initialize)(void *data, int level);
    void (*deinitialize)(void *data, int level);
};

static void construct_vector2(void *place, const void *arguments) {
    memset(place, 0, 2 * sizeof(double));
}

static void *get_constructor(int type, int32_t index) {
    const int vector2 = 5;
    return type == vector2 && index == 0 ? (void *)construct_vector2 : NULL;
}

static void print_error(const char *message, const char *function, const char *file, int32_t line,
                        uint8_t notifies_editor) {
    printf("ERROR: %s\n", message);
}

static void *get_function(const char *name) {
    if (strcmp(name, "variant_get_ptr_constructor") == 0) return (void *)get_constructor;
    if (strcmp(name, "print_error") == 0) return (void *)print_error;
    printf("It asks for %s.\n", name);
    return NULL;
}

int main(int count, char **arguments) {
    void *library = count == 2 ? open_library(arguments[1]) : NULL;
    uint8_t (*entry)(void *, void *, struct initialization *) =
        library ? (void *)find_symbol(library, "gdext_rust_init") : NULL;
    struct initialization init = {0};
    if (!entry || !entry((void *)get_function, NULL, &init)) {
        printf("It cannot be %s.\n", library ? "entered" : "loaded");
        return 1;
    }
    for (int level = 0; level < 4; level++) init.initialize(init.data, level);
    for (int level = 3; level >= 0; level--) init.deinitialize(init.data, level);
    close_library(library);
    return 0;
}
