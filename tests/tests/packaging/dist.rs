// SPDX-License-Identifier: GPL-2.0-only

//! The tarball, and the module built and installed from it: by make, and by DKMS.

use crate::shell::{kernel, Shell};
use auo_rig::root;
use std::fs;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const NAME: &str = concat!("panel-auo-", env!("CARGO_PKG_VERSION"));

const COMPATIBLES: [&str; 7] = [
    "auo,b101aw03",
    "auo,b101aw03-v1",
    "auo,b101ew05",
    "auo,b101ew05-v1",
    "auo,b101ew05-v4",
    "auo,b116xtn02-3",
    "auo,b121ew09-v3",
];

/// A folder with the tarball in `first`, and unpacked.
fn unpacked(name: &str) -> Shell {
    let shell = Shell::new(name);
    shell.ok(r#"tarball=$("$ROOT/tools/dist" first); tar -xf "$tarball""#);
    shell
}

/// Commands that set `kdir`, `release` and `k_flags`, and put that kernel's tools on `PATH`.
fn toolchain(kernel: &str) -> String {
    format!(
        r#"kdir=$("$ENV/build-kernel" {kernel}); load_kernel {kernel}; use_toolchain
        release=$(cat "$kdir/include/config/kernel.release")"#
    )
}

#[test]
fn an_unpacked_tarball_makes_the_same_tarball_whatever_was_built_in_it() {
    unpacked("dist-again").ok(&format!(
        "mkdir {NAME}/target
        touch {NAME}/target/built {NAME}/drivers/gpu/drm/panel/auo/panel_auo.ko
        make -s -C {NAME} dist
        make -s -C {NAME} dist
        cmp first/{NAME}.tar.gz {NAME}/out/{NAME}.tar.gz"
    ));
}

#[test]
fn the_packaging_files_have_the_projects_version() {
    let dkms = fs::read_to_string(root().join("dkms.conf")).unwrap();
    assert!(dkms.contains(&format!("\nPACKAGE_VERSION={VERSION}\n")));
    let recipe = format!("samples/yocto/panel-auo_{VERSION}.bb");
    assert!(root().join(recipe).exists());
}

#[test]
fn the_module_builds_from_the_tarball_and_installs_with_an_alias_for_each_compatible() {
    let shell = unpacked("dist-module");
    let toolchain = toolchain(&kernel("arm64-debug"));
    let Some(release) = shell.prepare(&format!(
        r#"{toolchain}
        for target in modules modules_install; do
            make -C {NAME} $target "KDIR=$kdir" "${{k_flags[@]}}" "INSTALL_MOD_PATH=$PWD/root" >&2
        done
        echo "$release""#
    )) else {
        return;
    };

    // As udev would ask, with the modalias of a node called "panel".
    let resolve = |compatibles: &str| {
        format!("modprobe -C /dev/null -d root -S {release} -R 'of:NpanelT(null)C{compatibles}'")
    };
    for compatible in COMPATIBLES {
        assert_eq!(shell.ok(&resolve(compatible)), "panel_auo");
    }
    assert_eq!(shell.ok(&resolve("auo,b101ew05Cpanel-lvds")), "panel_auo");
    shell.fails(&resolve("auo,g084sn05Cpanel-lvds"));

    shell.ok(&format!(
        r#"{toolchain}
        make -C {NAME} clean "KDIR=$kdir" "${{k_flags[@]}}"
        mkdir fresh; tar -xf first/{NAME}.tar.gz -C fresh
        diff -r fresh/{NAME} {NAME}"#
    ));
}

#[test]
fn dkms_builds_installs_and_removes_the_module() {
    let shell = unpacked("dist-dkms");
    let toolchain = toolchain(&kernel("arm-lts"));
    let Some(output) = shell.prepare(&format!(
        r#"command -v dkms >/dev/null || {{ say "dkms is not installed"; exit $UNAVAILABLE; }}
        [ "$(id -u)" = 0 ] || {{ say "dkms installs modules only as root"; exit $UNAVAILABLE; }}
        {toolchain}
        for flag in "${{k_flags[@]}}"; do [[ $flag != @(ARCH|CROSS_COMPILE)=* ]] || export "$flag"; done
        mkdir -p state "modules/$release"
        private() {{
            dkms "$@" --dkmstree "$PWD/state" --sourcetree "$PWD" --installtree "$PWD/modules" \
                --kernelsourcedir "$kdir" -k "$release" -a "$k_arch" --no-depmod
        }}
        private install panel-auo/{VERSION} >&2 || {{ cat state/*/*/build/make.log >&2; exit 1; }}
        private status
        find modules -name panel_auo.ko -exec modinfo -F name {{}} +
        private remove panel-auo/{VERSION} >&2
        find modules -name panel_auo.ko"#
    )) else {
        return;
    };
    assert!(output.ends_with(": installed\npanel_auo"), "{output}");
}
