//! Checks a library without running it: its architecture, its entry symbol, what it needs from the
//! system, and on macOS its signature.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use object::macho::{self, LinkeditDataCommand};
use object::read::elf::{Dyn, ElfFile64};
use object::read::macho::{FatArch, LoadCommandVariant, MachOFatFile32, MachOFile64};
use object::{Architecture, Endianness, File, Object, elf};
use sha2::{Digest, Sha256};

use super::platform::Platform;
use crate::zig::OLDEST_GLIBC;

const ENTRY: &str = "gdext_rust_init";

/// The starts of the names of libraries that every such system has, in lower case.
fn system_libraries(os: &str) -> &'static str {
    match os {
        "linux" => "libc.so.6 libm.so.6 libdl.so.2 libpthread.so.0 librt.so.1 ld-linux-",
        "windows" => {
            "api-ms-win- advapi32.dll bcryptprimitives.dll kernel32.dll ntdll.dll userenv.dll \
             ws2_32.dll"
        }
        _ => "/usr/lib/libsystem.b.dylib /usr/lib/libiconv.2.dylib /usr/lib/libcharset.1.dylib",
    }
}

/// Returns the libraries that it needs.
pub fn check(platform: Platform, library: &[u8]) -> Result<BTreeSet<String>> {
    let check = || {
        let parts = match platform.os {
            "macos" => {
                let whole = MachOFatFile32::parse(library).context("it is not universal")?;
                whole.arches().iter().map(|part| part.data(library)).collect::<Result<_, _>>()?
            }
            _ => vec![library],
        };
        ensure!(parts.len() == platform.architectures.len(), "it has {} parts", parts.len());
        let mut needs = BTreeSet::new();
        for (part, architecture) in parts.into_iter().zip(platform.architectures) {
            needs.extend(check_part(platform.os, architecture, part)?);
        }
        Ok(needs)
    };
    check().with_context(|| format!("the library for {} cannot be shipped", platform.name()))
}

fn check_part(os: &str, architecture: &str, bytes: &[u8]) -> Result<Vec<String>> {
    let file = File::parse(bytes)?;
    let wanted =
        if architecture == "x86_64" { Architecture::X86_64 } else { Architecture::Aarch64 };
    ensure!(file.architecture() == wanted, "it is for {:?}", file.architecture());
    let text = |name: &[u8]| String::from_utf8_lossy(name).into_owned();
    let needs = match (os, &file) {
        ("linux", File::Elf64(file)) => {
            check_glibc(bytes)?;
            needs_of_elf(file)?.into_iter().map(text).collect()
        }
        ("windows", File::Pe64(_)) => file.imports()?.iter().map(|it| text(it.library())).collect(),
        ("macos", File::MachO64(file)) => {
            check_signature(file).with_context(|| format!("its {architecture} part"))?;
            Vec::from_iter(needs_of_mach_o(file)?.into_iter().map(text))
        }
        _ => bail!("its format is {:?}", file.format()),
    };
    let entry = if os == "macos" { format!("_{ENTRY}") } else { ENTRY.into() };
    let has_entry = file.exports()?.iter().any(|symbol| symbol.name() == entry.as_bytes());
    ensure!(has_entry, "it does not export {ENTRY}");
    for name in &needs {
        let is_there = |start: &str| name.to_lowercase().starts_with(start);
        ensure!(
            system_libraries(os).split(' ').any(is_there),
            "it needs {name}, which players may lack"
        );
    }
    Ok(needs)
}

fn needs_of_elf<'a>(file: &ElfFile64<'a>) -> Result<Vec<&'a [u8]>> {
    let (endian, sections) = (file.endian(), file.elf_section_table());
    let (entries, link) = sections.dynamic(endian, file.data())?.context("it is not dynamic")?;
    let names = sections.strings(endian, file.data(), link)?;
    let needed = entries.iter().filter(|entry| entry.tag32(endian) == Some(elf::DT_NEEDED));
    Ok(needed.map(|entry| entry.string(endian, names)).collect::<Result<_, _>>()?)
}

fn needs_of_mach_o<'a>(file: &MachOFile64<'a>) -> Result<Vec<&'a [u8]>> {
    let mut needs = Vec::new();
    for command in file.macho_load_commands()? {
        let command = command?;
        if let LoadCommandVariant::Dylib(dylib) = command.variant()? {
            needs.push(command.string(file.endian(), dylib.dylib.name)?);
        }
    }
    Ok(needs)
}

/// Fails if the library names a version of glibc that old systems lack.
fn check_glibc(library: &[u8]) -> Result<()> {
    let minor = |name: &[u8]| {
        let version = str::from_utf8(name.strip_prefix(b"GLIBC_2.")?).ok()?;
        version.split('.').next()?.parse::<u32>().ok()
    };
    let newest = library.split(|&byte| byte == 0).filter_map(minor).max();
    let newest = newest.context("it names no version of glibc")?;
    ensure!(newest <= OLDEST_GLIBC, "it needs glibc 2.{newest}, but 2.{OLDEST_GLIBC} must do");
    Ok(())
}

/// An ad-hoc signature is a "code directory", with a hash of each page that comes before it.
fn check_signature(file: &MachOFile64) -> Result<()> {
    const CODE_DIRECTORY: usize = 0xfade_0c02;
    const AD_HOC: usize = 2;
    let mut commands = file.macho_load_commands()?.flatten();
    let command = commands.find(|it| it.cmd() == macho::LC_CODE_SIGNATURE);
    let place: &LinkeditDataCommand<Endianness> = command.context("it is not signed")?.data()?;
    let (code, signature) = file
        .data()
        .split_at_checked(place.dataoff.get(file.endian()) as usize)
        .context("it is cut short")?;
    let word = |at: usize| {
        let bytes = signature.get(at..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |&bytes| u32::from_be_bytes(bytes) as usize)
    };
    let mut blobs = (0..word(8)).map(|index| word(16 + 8 * index));
    let directory =
        blobs.find(|&at| word(at) == CODE_DIRECTORY).context("it has no code directory")?;
    ensure!(word(directory + 12) & AD_HOC != 0, "its signature is not ad hoc");
    let page_bytes = 1 << (word(directory + 36) & 31);
    let hashes = Vec::from_iter(code.chunks(page_bytes).flat_map(Sha256::digest));
    let signed = signature.get(directory + word(directory + 16)..).unwrap_or_default();
    ensure!(signed.starts_with(&hashes), "it has changed since it was signed");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::platform::ALL;
    use super::*;

    #[test]
    fn versions_of_glibc_are_compared_as_numbers() {
        assert!(check_glibc(b"\0GLIBC_2.2.5\0GLIBC_2.9\0GLIBC_2.28\0").is_ok());
        let error = check_glibc(b"\0GLIBC_2.34\0GLIBC_2.4\0").unwrap_err();
        assert!(error.to_string().contains("needs glibc 2.34"));
        assert!(check_glibc(b"not a library").is_err());
    }

    #[test]
    fn a_program_is_no_platforms_library() {
        let program = std::fs::read(std::env::current_exe().unwrap()).unwrap();
        for platform in ALL {
            let error = format!("{:#}", check(platform, &program).unwrap_err());
            assert!(error.contains(&platform.name()), "{error}");
        }
    }
}
