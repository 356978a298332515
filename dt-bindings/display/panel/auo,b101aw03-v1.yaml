# SPDX-License-Identifier: GPL-2.0-only
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,b101aw03-v1.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AUO B101AW03, B101EW05, B116XTN02 and B121EW09 panels

maintainers:
  - DRM developers <dri-devel@lists.freedesktop.org>

description:
  Notebook and tablet LCD modules of 6 bits a colour, on one LVDS channel or one
  eDP lane. Each has its own LED driver, whose supply (VLED), dimming input (PWM)
  and enable input (LED_EN) take part in the panel's power sequence. They are
  therefore described here, not in a backlight node. Leave out the property of a
  pin that the board ties off.

# Nodes that say "auo,b101aw03", or "auo,b101ew05" with "panel-lvds", remain the
# business of panel-simple.yaml and panel-lvds.yaml.
select:
  properties:
    compatible:
      anyOf:
        - const: auo,b101ew05
        - contains:
            enum:
              - auo,b101aw03-v1
              - auo,b101ew05-v1
              - auo,b101ew05-v4
              - auo,b116xtn02-3
              - auo,b121ew09-v3
  required:
    - compatible

properties:
  compatible:
    oneOf:
      - enum:
          - auo,b101aw03-v1 # 10.1" 1024x600 LVDS
          - auo,b101ew05-v1 # 10.1" 1280x800 LVDS
          - auo,b101ew05-v4 # 10.1" 1280x800 LVDS, with a touch controller
          - auo,b116xtn02-3 # 11.6" 1366x768 eDP
          - auo,b121ew09-v3 # 12.1" 1280x800 LVDS
      - description: For hosts that tell LVDS from parallel RGB by the fallback.
        items:
          - enum:
              - auo,b101aw03-v1
              - auo,b101ew05-v1
              - auo,b101ew05-v4
              - auo,b121ew09-v3
          - const: panel-lvds
      - description: A B101EW05 of unknown version.
        const: auo,b101ew05
        deprecated: true

  power-supply:
    description: VDD, 3.0 to 3.6 V.

  vled-supply:
    description:
      VLED, at most 21 V, and at least 5 V (B101AW03), 5.5 V (B101EW05),
      6 V (B116XTN02) or 7 V (B121EW09).

  pwms:
    description:
      The dimming input, 100 Hz to 20 kHz (B101AW03, B121EW09), 200 Hz to 20 kHz
      (B101EW05) or 200 Hz to 2 kHz (B116XTN02).
    maxItems: 1

  led-enable-gpios:
    description: LED_EN, which lets the LED driver run.
    maxItems: 1

  enable-gpios:
    description:
      A line of the board, such as a level shifter's enable, that is active only
      while VDD is on.
    maxItems: 1

  dcr-enable-gpios:
    description: DCR_EN, which turns dynamic contrast on.
    maxItems: 1

  default-brightness:
    description: The level to start at, from 0 (dark) to 255 (100 % duty).
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 255
    default: 255

  data-mapping:
    description:
      With jeida-24 the host's fourth pair, which has the two lowest bits of each
      colour, stays open.
    enum: [jeida-18, jeida-24]
    default: jeida-18

  auo,video-delay-us:
    description:
      The least time that the host takes to start its LVDS output once the panel
      is ready for it. It counts towards the delay from VDD to video.
    default: 0

  backlight: true
  ddc-i2c-bus: true
  height-mm: true
  hpd-gpios: true
  label: true
  no-hpd: true
  panel-timing: true
  port: true
  rotation: true
  width-mm: true

required:
  - compatible
  - power-supply

dependentSchemas:
  backlight:
    properties:
      pwms: false
  no-hpd:
    properties:
      hpd-gpios: false

allOf:
  - $ref: panel-common.yaml#

  - if:
      properties:
        compatible:
          contains:
            const: auo,b116xtn02-3
    then:
      properties:
        auo,video-delay-us: false
        data-mapping: false
    else:
      properties:
        hpd-gpios: false
        no-hpd: false

  - if:
      not:
        properties:
          compatible:
            contains:
              const: auo,b101ew05-v1
    then:
      properties:
        dcr-enable-gpios: false

  - if:
      properties:
        compatible:
          contains:
            const: auo,b101aw03-v1
    then:
      properties:
        panel-timing:
          properties:
            clock-frequency:
              minimum: 50400000
              maximum: 61490000
            hactive:
              const: 1024
            vactive:
              const: 600

  - if:
      properties:
        compatible:
          contains:
            enum:
              - auo,b101ew05
              - auo,b101ew05-v1
              - auo,b101ew05-v4
    then:
      properties:
        panel-timing:
          properties:
            clock-frequency:
              minimum: 64000000
              maximum: 85000000
            hactive:
              const: 1280
            vactive:
              const: 800

  - if:
      properties:
        compatible:
          contains:
            const: auo,b116xtn02-3
    then:
      properties:
        panel-timing:
          properties:
            clock-frequency:
              minimum: 66400000
              maximum: 80000000
            hactive:
              const: 1366
            vactive:
              const: 768

  - if:
      properties:
        compatible:
          contains:
            const: auo,b121ew09-v3
    then:
      properties:
        panel-timing:
          properties:
            clock-frequency:
              minimum: 50000000
              maximum: 80000000
            hactive:
              const: 1280
            vactive:
              const: 800

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "auo,b101aw03-v1";
        power-supply = <&vdd>;
        vled-supply = <&vled>;
        pwms = <&pwm 0 2000000 0>;
        led-enable-gpios = <&gpio 3 GPIO_ACTIVE_HIGH>;

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "auo,b101ew05-v1";
        power-supply = <&vdd>;
        backlight = <&backlight>;
        dcr-enable-gpios = <&gpio 4 GPIO_ACTIVE_HIGH>;
        ddc-i2c-bus = <&i2c1>;
        data-mapping = "jeida-24";
        rotation = <180>;

        panel-timing {
            clock-frequency = <74250000>;
            hactive = <1280>;
            hfront-porch = <76>;
            hsync-len = <10>;
            hback-porch = <166>;
            vactive = <800>;
            vfront-porch = <3>;
            vsync-len = <1>;
            vback-porch = <4>;
        };

        port {
            endpoint {
                remote-endpoint = <&ldb_out>;
            };
        };
    };

  - |
    #include <dt-bindings/gpio/gpio.h>

    aux-bus {
        panel {
            compatible = "auo,b116xtn02-3";
            power-supply = <&vdd>;
            vled-supply = <&vled>;
            pwms = <&pwm 0 1000000 0>;
            led-enable-gpios = <&gpio 3 GPIO_ACTIVE_HIGH>;
            hpd-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;
            default-brightness = <180>;

            port {
                endpoint {
                    remote-endpoint = <&edp_out>;
                };
            };
        };
    };
...
