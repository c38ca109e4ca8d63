import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { explain } from '../../lib/base/errors.ts';
import type { Identity } from '../../lib/features/identities/types.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Button } from '../ui/button.tsx';
import { FileField, TextField } from '../ui/fields.tsx';
import { readImageFile } from '../ui/files.ts';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';

const PICTURE_PIXELS = 112;

/** The middle square, drawn afresh, which also drops where and when a photo was taken. */
async function toPicture(file: File): Promise<string> {
  const image = await readImageFile(file);
  const side = Math.min(image.width, image.height);
  const canvas = Object.assign(document.createElement('canvas'), {
    width: PICTURE_PIXELS,
    height: PICTURE_PIXELS,
  });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.imageSmoothingQuality = 'high';
  const [left, top] = [(image.width - side) / 2, (image.height - side) / 2];
  context.drawImage(image, left, top, side, side, 0, 0, PICTURE_PIXELS, PICTURE_PIXELS);
  return canvas.toDataURL('image/webp', 0.85);
}

export function ProfileDialog({ identity, onClose }: { identity: Identity; onClose(): void }) {
  const [opened] = useState(identity);
  const [name, setName] = useState(identity.name);
  const [picture, setPicture] = useState(identity.picture);
  const read = useMutation({ mutationFn: toPicture, onSuccess: setPicture });
  const save = useWalletAction('identity.setProfile', onClose);
  // Only what was edited here, since another device may have changed the rest while the dialog was open.
  const edits = {
    name: name === opened.name ? undefined : name,
    picture: picture === opened.picture ? undefined : (picture ?? null),
  };
  return (
    <FormDialog
      title="Name and picture"
      submitLabel="Save"
      action={save}
      disabled={read.isPending}
      onSubmit={() => save.mutate({ did: identity.did, ...edits })}
      onClose={onClose}
    >
      <TextField
        label="Name"
        hint="The name and the picture are never published."
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <div className="flex items-center gap-4">
        <Avatar large name={name} picture={picture} />
        <FileField
          label="Picture"
          takes="image"
          error={read.error ? explain(read.error) : undefined}
          onFile={read.mutate}
        />
      </div>
      {picture && (
        <Button small className="self-start" onClick={() => setPicture(undefined)}>
          Remove picture
        </Button>
      )}
    </FormDialog>
  );
}
