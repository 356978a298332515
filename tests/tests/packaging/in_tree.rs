// SPDX-License-Identifier: GPL-2.0-only

//! `make in-tree` and `make in-tree-remove`, on copies of the kernel files that they touch.

use crate::shell::{kernel, Shell};

const DRIVER: &str = "drivers/gpu/drm/panel/auo";
const INSTALL: &str = r#"make -s -C project in-tree "KSRC=$PWD/tree""#;
const REMOVE: &str = r#"make -s -C project in-tree-remove "KSRC=$PWD/tree""#;
const STAMPS: &str = "find tree -type f -printf '%p %T@\n' | sort";

/// A folder with the `project`, a kernel `tree`, and the same tree as `pristine`.
fn trees(name: &str, kernel: &str) -> Option<Shell> {
    let shell = Shell::new(&format!("in-tree-{name}-{kernel}"));
    shell.prepare(&format!(
        r#"source=$(source_of {kernel}) here=$PWD
        mkdir tree project
        cd "$ROOT"
        cp -r --parents Makefile Kconfig Documentation drivers dt-bindings tools/in-tree \
            tools/env/lib.sh "$here/project"
        cd "$source"
        cp --parents Makefile Kbuild drivers/gpu/drm/panel/{{Makefile,Kconfig}} \
            Documentation/gpu/drivers.rst \
            Documentation/devicetree/bindings/display/panel/panel-lvds.yaml "$here/tree"
        cp -a "$here/tree" "$here/pristine""#
    ))?;
    Some(shell)
}

#[test]
fn it_installs_once_however_often_it_runs_and_is_undone_to_the_byte() {
    let mut kernels = vec![kernel("arm64-debug"), kernel("arm-lts")];
    kernels.dedup();
    for shell in kernels.iter().filter_map(|name| trees("undo", name)) {
        shell.ok(INSTALL);
        shell.ok(&format!(
            r#"diff -r -x Kconfig -x '*.o' -x '*_generated.rs' project/{DRIVER} tree/{DRIVER}
            cmp project/Kconfig tree/{DRIVER}/Kconfig
            diff -r project/Documentation tree/Documentation/gpu/panel-auo
            cmp {{project/dt-,tree/Documentation/devicetree/}}bindings/display/panel/auo,b101aw03-v1.yaml
            cd tree
            grep -x '   panel-auo/index' Documentation/gpu/drivers.rst
            grep -xF 'obj-$(CONFIG_DRM_PANEL_AUO) += auo/' drivers/gpu/drm/panel/Makefile
            sed -n '/^menu/,/^endmenu/p' drivers/gpu/drm/panel/Kconfig | grep -F {DRIVER}/Kconfig"#
        ));

        let stamps = shell.ok(STAMPS);
        shell.ok(INSTALL);
        assert_eq!(shell.ok(STAMPS), stamps);

        for _ in 0..2 {
            shell.ok(REMOVE);
            shell.ok("diff -r pristine tree");
        }
    }
}

#[test]
fn an_update_touches_only_what_changed_and_moves_no_build_products() {
    let Some(shell) = trees("update", &kernel("arm64-debug")) else {
        return;
    };
    shell.ok(&format!(
        "cd project/{DRIVER}
        touch gone.rs auo.o panel_auo.ko panel_auo.mod.c ffi_generated.rs .auo.o.cmd"
    ));
    shell.ok(INSTALL);
    let products = "-name '*.*o' -o -name '*.mod.c' -o -name '*_generated.*' -o -name '.*'";
    assert_eq!(shell.ok(&format!("find tree {products}")), "");

    shell.ok(&format!(
        "touch tree/{DRIVER}/auo.o
        find tree -type f -exec touch -d 2020-01-01 {{}} +
        rm project/{DRIVER}/gone.rs
        echo >>project/{DRIVER}/Kbuild
        {INSTALL}
        test ! -e tree/{DRIVER}/gone.rs
        test -e tree/{DRIVER}/auo.o"
    ));
    let touched = shell.ok("find tree -type f -newermt 2020-01-02");
    assert_eq!(touched, format!("tree/{DRIVER}/Kbuild"));
}

#[test]
fn a_tree_that_does_not_suit_is_left_as_it_was() {
    let foreign = format!("mkdir {DRIVER}; touch {DRIVER}/theirs.c");
    let old = "sed -i 's/^VERSION = .*/VERSION = 6/; s/^PATCHLEVEL = .*/PATCHLEVEL = 6/' Makefile";
    for (change, words) in [
        ("rm Kbuild", "not a kernel source tree"),
        (old, "is Linux 6.6; use 6.18 or later"),
        ("rm Documentation/gpu/drivers.rst", "drivers.rst is missing"),
        (&foreign, "was not put there by this script"),
    ] {
        let Some(shell) = trees("refused", &kernel("arm64-debug")) else {
            return;
        };
        shell.ok(&format!("cd tree; {change}"));
        let stamps = shell.ok(STAMPS);
        let error = shell.fails(INSTALL);
        assert!(error.contains(words), "{error}");
        if change == foreign {
            shell.fails(REMOVE);
        }
        assert_eq!(shell.ok(STAMPS), stamps);
    }
}
